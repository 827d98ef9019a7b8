"""The programs that scripts/clients runs. Each gives bytes, which are compared between drivers."""

import re
import subprocess
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Callable

from client_run import ROOT, Failure, Run, Window

CLIP = "testsrc2=size=96x64:rate=5:duration=1"


@dataclass(frozen=True)
class Client:
    name: str
    # Of PyPI for a Python job, and otherwise of Debian.
    package: str
    result: Callable[[Run], bytes]
    # By how much a byte may differ, and the share of bytes that may differ by more.
    tolerance: int = 0
    outliers: float = 0
    quick: bool = False


def python_job(command: str, run: Run) -> bytes:
    script, *arguments = command.split()
    return run.file_from(sys.executable, str(Path(__file__).with_name(script)), *arguments)


def ffmpeg(filters: str, run: Run) -> bytes:
    command = ["ffmpeg", "-init_hw_device", "vulkan=gpu", "-filter_hw_device", "gpu", "-f", "lavfi", "-i", CLIP]
    return run.file_from(*command, "-vf", f"format=nv12,{filters},hwdownload,format=nv12", "-f", "rawvideo")


def mpv(output: str, run: Run) -> bytes:
    """The clip's last frame, and the same in a larger window."""
    clip = str(run.folder / "clip.y4m")
    subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", CLIP, "-pix_fmt", "yuv420p", clip], check=True)
    # mpv takes a CPU device, as lavapipe is, only by name.
    with run.start("mpv", "--no-config", "--vulkan-device=help"):
        pass
    device = re.findall(r"'(.*)' \(GPU 0", run.text())
    command = ["mpv", "--no-config", f"--vo={output}", "--gpu-api=vulkan", *(f"--vulkan-device={d}" for d in device)]
    command += ["--geometry=96x64+0+0", "--no-keepaspect", "--osc=no", "--osd-level=0", "--framedrop=no"]
    command += ["--keep-open", "--term-status-msg=ended: ${eof-reached}", clip]
    with run.window_of(*command, quit_key="q") as window:
        window.wait_for("the clip's end", lambda: "ended: yes" in run.text())
        small = window.still_picture(96, 64)
        window.resize(160, 120)
        return small + window.still_picture(160, 120)


def painted_area(window: Window, width: int, height: int) -> bytes:
    """Waits until two frames of different colours have filled the window, and marks their pixels on the screen."""
    colors = set()

    def look() -> bytes:
        rows = window.server.screenshot(0, 0, 200, 200)
        color = rows[0][:3]
        if any(color) and all(row.startswith(color * width) for row in rows[:height]):
            colors.add(color)
            if len(colors) > 1:
                return bytes(row[x : x + 3] == color for row in rows for x in range(0, len(row), 3))
        return b""

    return window.wait_for(f"changing frames of {width} by {height}", look)


def sdl_resize(run: Run) -> bytes:
    """SDL's own test clears its window to a colour that depends on the time, so only the areas can be compared."""
    command = [
        "/usr/libexec/installed-tests/SDL2/testvulkan",
        "--resizable",
        "--geometry",
        "64x48",
        "--position",
        "0,0",
    ]
    with run.window_of(*command, quit_key="Escape") as window:
        areas = painted_area(window, 64, 48)
        for width, height in ((150, 101), (33, 170), (1, 1), (199, 64)):
            window.resize(width, height)
            areas += painted_area(window, width, height)
        return areas


def vkd3d_triangle(run: Run) -> bytes:
    with run.window_of("vkd3d-triangle", quit_key="Escape") as window:
        return window.still_picture(640, 480)


def glmark2_on_zink(mesa: str, scenes: list[str], successes: int, run: Run) -> bytes:
    """Each scene's verdict on its own picture. With no scenes named, glmark2 runs its default list."""
    # Xvfb has no DRI3, without which Mesa 25 takes Zink only if told to.
    run.environment.update(MESA_LOADER_DRIVER_OVERRIDE="zink", LIBGL_KOPPER_DRI2="1")
    run.environment["MESA_SHADER_CACHE_DIR"] = str(run.folder / "cache")
    # Zink takes a CPU device with this, and only then.
    run.environment["LIBGL_ALWAYS_SOFTWARE"] = str(int(run.manifest == "lavapipe"))
    if mesa == "25":
        run.environment["LD_LIBRARY_PATH"] = str(ROOT / ".deps/mesa-25")
    with run.screen(800, 600), run.start("glmark2", "--validate", *(f"--benchmark={scene}" for scene in scenes)):
        pass
    log = run.text()
    version = re.search(rf"GL_RENDERER: +zink .*\n *GL_VERSION: +(\d\.\d) .*Mesa {mesa}\.", log)
    if not version:
        raise Failure(f"it did not use Zink of Mesa {mesa}")
    if version[1] < "3.3":
        raise Failure(f"Zink offers only OpenGL {version[1]}")
    if missing := re.search("base Zink requirements: .*", log):
        raise Failure(f"the driver lacks {missing.group()}")
    if (passed := log.count("Validation: Success")) != successes:
        raise Failure(f"{passed} scenes pass, and not {successes}")
    return "\n".join(re.findall(r".*Validation: .*", log)).encode()


CLIENTS = [
    Client("wgpu-compute", "wgpu", partial(python_job, "wgpu_jobs.py compute"), quick=True),
    Client("wgpu-scene", "wgpu", partial(python_job, "wgpu_jobs.py scene"), 3, 0.005, quick=True),
    Client("sdl2-resize", "libsdl2-tests", sdl_resize, quick=True),
    Client("ffmpeg-hwupload", "ffmpeg", partial(ffmpeg, "hwupload")),
    Client("ffmpeg-scale", "ffmpeg", partial(ffmpeg, "hwupload,scale_vulkan=w=64:h=48"), 2),
    Client("ffmpeg-gblur", "ffmpeg", partial(ffmpeg, "hwupload,gblur_vulkan=sigma=2"), 3),
    Client("ffmpeg-libplacebo", "ffmpeg", partial(ffmpeg, "hwupload,libplacebo=w=128:h=96:format=nv12"), 2),
    Client("mpv-gpu", "mpv", partial(mpv, "gpu"), 4),
    Client("mpv-gpu-next", "mpv", partial(mpv, "gpu-next"), 4),
    Client("vkd3d-triangle", "vkd3d-demos", vkd3d_triangle, 1),
    Client("zink-22-brief", "glmark2-x11", partial(glmark2_on_zink, "22", ["texture", "pulsar"], 2), quick=True),
    Client("zink-22-all", "glmark2-x11", partial(glmark2_on_zink, "22", [], 27)),
    Client("zink-25-all", "glmark2-x11", partial(glmark2_on_zink, "25", [], 27)),
    Client("ncnn", "ncnn", partial(python_job, "ncnn_network.py"), 2),
]
