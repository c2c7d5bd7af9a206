"""The data sets that everyone sees: the simulated examples, and the lab's shared folder."""

from hashlib import sha256
from pathlib import Path

from service.config import Config
from service.files import private_folder, write_whole
from service.fingerprints import code_version, file_hash, fingerprint
from service.store.dataset import DataSet, Manifest, StoredFile
from service.store.workspace import not_found
from surveys.examples.listing import EXAMPLES

EXAMPLE, SHARED = "example-", "shared-"


class Library:
    def __init__(self, config: Config) -> None:
        self._examples = config.data_dir / "cache" / "examples"
        self._shared = config.shared_dir

    def example_titles(self) -> dict[str, str]:
        return {EXAMPLE + name: example.title for name, example in EXAMPLES.items()}

    def shared_titles(self) -> dict[str, str]:
        return {dataset_id: path.name for dataset_id, path in self._shared_files().items()}

    def get(self, dataset_id: str) -> DataSet:
        if dataset_id.removeprefix(EXAMPLE) in EXAMPLES:
            return self._example(dataset_id.removeprefix(EXAMPLE))
        path = self._shared_files().get(dataset_id)
        if path is None:
            raise not_found()
        file = StoredFile(name=path.name, sha256=file_hash(path), size=path.stat().st_size)
        manifest = Manifest(title=path.name, file=file)
        return DataSet(dataset_id, manifest, {file.sha256: path}, description="Shared with everyone here.")

    def _shared_files(self) -> dict[str, Path]:
        files = sorted(self._shared.glob("*")) if self._shared else []
        return {
            SHARED + fingerprint(path.name)[:12]: path
            for path in files
            if path.is_file() and not path.name.startswith((".", "~$"))
        }

    def _example(self, name: str) -> DataSet:
        example = EXAMPLES[name]
        # The name holds the content's hash, so that a damaged copy is noticed and made again.
        pattern = f"{name}-{code_version()}-*.csv"
        path = next((p for p in self._examples.glob(pattern) if p.stem.endswith(file_hash(p))), None)
        if path is None:
            content = example.simulate().to_csv(index=False, lineterminator="\n").encode()
            path = private_folder(self._examples) / pattern.replace("*", sha256(content).hexdigest())
            write_whole(path, content)
        file = StoredFile(name=f"simulated-{name}.csv", sha256=file_hash(path), size=path.stat().st_size)
        manifest = Manifest(
            title=example.title,
            file=file,
            choices={analysis: dict(each) for analysis, each in EXAMPLES[name].choices.items()},
        )
        return DataSet(EXAMPLE + name, manifest, {file.sha256: path}, description=example.description)
