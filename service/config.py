"""The server's configuration, from CATCHLIGHT_* environment variables."""

import ipaddress
import os
from pathlib import Path
from typing import Annotated, Literal

from platformdirs import user_data_path
from pydantic import Field, IPvAnyNetwork, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from analysis.errors import InputError
from surveys.options import Limits

MEGABYTE = 10**6


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


class Config(BaseSettings):
    """docs/deployment.md explains each."""

    model_config = SettingsConfigDict(env_prefix="CATCHLIGHT_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: int = Field(8050, ge=1, le=65535)
    url_prefix: str = "/"
    web_workers: int = Field(2, ge=1)
    data_dir: Path = Field(default_factory=lambda: user_data_path("catchlight", appauthor=False))
    shared_dir: Path | None = None

    password: str | None = Field(None, repr=False)
    user_header: str | None = None
    trusted_proxies: Annotated[tuple[IPvAnyNetwork, ...], NoDecode] = ()
    open_access: bool = False

    quota_mb: float = Field(2000, gt=0)
    max_data_sets: int = Field(200, ge=1)
    expiry_days: float | None = Field(None, gt=0)
    max_upload_mb: float = Field(Limits.upload_bytes / MEGABYTE, gt=0)
    max_unpacked_mb: float = Field(Limits.unpacked_bytes / MEGABYTE, gt=0)
    max_rows: int = Field(Limits.rows, ge=1)
    max_columns: int = Field(Limits.columns, ge=1)

    cores: int = Field(default_factory=usable_cores, ge=1)
    jobs: int = Field(default_factory=lambda: max(2, usable_cores()), ge=1)
    job_seconds: float = Field(900, gt=0)
    max_replicas: int = Field(100_000, ge=1)
    cache_mb: float = Field(1000, gt=0)
    memory_mb: float = Field(600, gt=0)
    start_method: Literal["forkserver", "spawn"] | None = None
    redis_url: str | None = Field(None, repr=False)

    @field_validator("trusted_proxies", mode="before")
    @classmethod
    def _split(cls, value: object) -> object:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("url_prefix")
    @classmethod
    def _between_slashes(cls, value: str) -> str:
        return f"/{value.strip('/')}/".replace("//", "/")

    @field_validator("data_dir", "shared_dir")
    @classmethod
    def _absolute(cls, value: Path | None) -> Path | None:
        return value and value.expanduser().absolute()

    @model_validator(mode="after")
    def _header_needs_proxies(self) -> "Config":
        if self.user_header and not self.trusted_proxies:
            raise ValueError(
                "CATCHLIGHT_USER_HEADER needs CATCHLIGHT_TRUSTED_PROXIES, the addresses that may send it."
            )
        return self

    @property
    def many_users(self) -> bool:
        """Whether each visitor has a private workspace. Otherwise only this computer may connect."""
        return bool(self.password or self.user_header or self.open_access)

    @property
    def limits(self) -> Limits:
        return Limits(
            upload_bytes=int(self.max_upload_mb * MEGABYTE),
            unpacked_bytes=int(self.max_unpacked_mb * MEGABYTE),
            rows=self.max_rows,
            columns=self.max_columns,
        )

    def check_listening(self) -> None:
        if not is_loopback(self.host) and not self.many_users:
            raise InputError(
                f"Listening on {self.host} would let anyone on the network in. Set CATCHLIGHT_PASSWORD, or "
                "CATCHLIGHT_USER_HEADER behind a sign-on proxy, or CATCHLIGHT_OPEN_ACCESS=1 to allow that."
            )


def load_config() -> Config:
    try:
        return Config()
    except ValidationError as error:
        first = error.errors()[0]
        reason = first["msg"].removeprefix("Value error, ")
        variable = f"CATCHLIGHT_{str(first['loc'][0]).upper()}: " if first["loc"] else ""
        raise InputError(variable + reason) from None
