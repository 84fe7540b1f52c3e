"""A notebook's kernel: this Python, started and stopped without Jupyter's pauses."""

from typing import Any, cast

from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_client.channels import AsyncZMQSocketChannel
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner
from traitlets import Type

from fishery_compendium.pipeline import warm

SILENCE = 0.02  # seconds


class _Outputs(AsyncZMQSocketChannel):
    """A new client waits until this channel has been silent for a fifth of a second.

    Less will do, since papermill passes over any message that is not about its cell. It sets no
    timeout when it waits for those.
    """

    async def get_msg(self, timeout: float | None = None) -> Any:  # type: ignore[override]
        if timeout is not None:
            timeout = min(timeout, SILENCE)
        return await super().get_msg(timeout)


class _Client(AsyncKernelClient):
    iopub_channel_class = Type(_Outputs)


class OwnKernel(AsyncKernelManager):
    """With no folders to search, `python3` is this Python, whatever kernels are installed."""

    def __init__(self, **options: Any) -> None:
        own_python = KernelSpecManager(kernel_dirs=[])
        super().__init__(**options, kernel_spec_manager=own_python, client_factory=_Client)

    def format_kernel_cmd(self, extra_arguments: list[str] | None = None) -> list[str]:
        """Start from the run's fork server, if there is one."""
        options = super().format_kernel_cmd(extra_arguments)
        module_and_arguments = options[options.index("-m") + 1 :]
        return [*warm.COMMAND, *module_and_arguments]

    async def shutdown_kernel(self, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
        """Kill it at once. Jupyter would first interrupt it, and then poll for its end."""
        launcher = cast(LocalProvisioner, self.provisioner)
        if process := launcher.process:
            await launcher.kill()
            process.wait()
            await launcher.wait()
        await super().shutdown_kernel(now=True)
