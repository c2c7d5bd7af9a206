"""The data sets that everyone sees: the simulated examples, and the lab's shared folder."""

from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256

from analysis.errors import InputError
from service.config import Config
from service.files import private_folder, write_whole
from service.fingerprints import code_version, file_hash, fingerprint
from service.store.dataset import DataSet, Manifest, StoredFile
from service.store.shared_folder import STARTING_POINTS, SharedSurvey, surveys_in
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
        return {dataset_id: survey.path.name for dataset_id, survey in self._shared_surveys().items()}

    def with_starting_points(self) -> list[DataSet]:
        """The shared data sets for which an instructor has saved analyses."""
        found = []
        for dataset_id, survey in self._shared_surveys().items():
            with suppress(InputError):
                found += [_shared_dataset(dataset_id, survey)] if survey.starting_points else []
        return found

    def get(self, dataset_id: str) -> DataSet:
        if dataset_id.removeprefix(EXAMPLE) in EXAMPLES:
            return self._example(dataset_id.removeprefix(EXAMPLE))
        if (survey := self._shared_surveys().get(dataset_id)) is None:
            raise not_found()
        return _shared_dataset(dataset_id, survey)

    def unused_files(self) -> Iterator[str]:
        """A line on each thing in the shared folder that belongs to no data set."""
        if self._shared and not self._shared.is_dir():
            yield f"The shared folder {self._shared} does not exist."
        for survey in surveys_in(self._shared) if self._shared else ():
            name = survey.path.name
            if not survey.files:
                advice = " It belongs in a subfolder, with its survey's files." * (name == STARTING_POINTS)
                yield f"{name} is not used: it holds no survey.{advice}"
                continue
            with suppress(InputError):
                yield from (
                    f"{name}/{path.name} is not used: it is no part of that survey."
                    for path in survey.unused()
                )

    def _shared_surveys(self) -> dict[str, SharedSurvey]:
        surveys = surveys_in(self._shared) if self._shared else []
        return {SHARED + fingerprint(each.path.name)[:12]: each for each in surveys if each.files}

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
        return DataSet(
            EXAMPLE + name, manifest, {file.sha256: path}, description=example.description, complete=True
        )


def _shared_dataset(dataset_id: str, survey: SharedSurvey) -> DataSet:
    return DataSet(dataset_id, *survey.read(), description="Shared with everyone here.")
