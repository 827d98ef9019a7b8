"""Work for ncnn: `ncnn_network.py FILE` runs a small network with random weights, and writes 8-bit results."""

import struct
import sys
from pathlib import Path
from random import Random

import ncnn

SIZE = 12
# ncnn's text form: the kind, a name, the counts of inputs and outputs, their names, and numbered parameters.
LAYERS = """7767517
9 10
Input                input     0 1 image
Convolution          widen     1 1 image wide 0=8 1=3 4=1 6=216 9=1
Split                fork      1 2 wide left right
ConvolutionDepthWise filter    1 1 left filtered 0=8 1=3 4=1 6=72 7=8
BinaryOp             add       2 1 filtered right sum
Pooling              shrink    1 1 sum small 1=2 2=2
Convolution          mix       1 1 small mixed 0=4 1=1 6=32
Interp               enlarge   1 1 mixed large 0=2 1=2.0 2=2.0
Softmax              normalize 1 1 large result 0=0 1=1
"""
WEIGHT_COUNTS = (216, 72, 32)


def network(folder: Path) -> bytes:
    random = Random(1)

    def floats(count: int) -> bytes:
        return struct.pack(f"{count}f", *(random.uniform(-0.5, 0.5) for _ in range(count)))

    (folder / "net.param").write_text(LAYERS)
    # A tag of 0 announces 32-bit floats.
    (folder / "net.bin").write_bytes(b"".join(bytes(4) + floats(count) for count in WEIGHT_COUNTS))
    image = ncnn.Mat(SIZE, SIZE, 3)
    memoryview(image).cast("B")[:] = floats(SIZE * SIZE * 3)
    with ncnn.Net() as net:
        net.opt.use_vulkan_compute = True
        net.set_vulkan_device(0)
        assert net.load_param(str(folder / "net.param")) == 0 and net.load_model(str(folder / "net.bin")) == 0
        with net.create_extractor() as extractor:
            extractor.input("image", image)
            status, result = extractor.extract("result")
            assert status == 0
            return bytes(round(value * 255) for (value,) in struct.iter_unpack("f", memoryview(result).tobytes()))


if __name__ == "__main__":
    output = Path(sys.argv[1])
    output.write_bytes(network(output.parent))
