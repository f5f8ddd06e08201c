"""From images to a set of transforms: C tables, and a plot of rate against PSNR.

Usage: python train_transforms.py [--output FOLDER] IMAGE...

Each 8 x 8 block is predicted from the column to its left. Half of the blocks train the set, and the
other half are coded with the DCT alone and with the best of the DCT and the set. The rate is the
entropy of each coefficient's levels, plus that of the choices.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from matplotlib import image
from matplotlib.figure import Figure
from numpy.typing import NDArray

import lapfit

Doubles = NDArray[np.float64]

SIDE = 8
SET_SIZE = 4
TRAINING_STEP = 15
STEPS = (5, 8, 13, 20, 32)
#: A quantiser's rounding offset, and the weight of a bit over the squared step, as in intra coding.
DEAD_ZONE = 1 / 3
LAMBDA = 0.09
#: The choices and the rates depend on each other, and settle in a few rounds.
ROUNDS = 4


def read_luma(path: Path) -> Doubles:
    """In 8-bit levels."""
    pixels = image.imread(path)
    # Matplotlib gives a PNG in [0, 1], and other formats in their own integers.
    white = 1 if pixels.dtype.kind == "f" else 255 if pixels.dtype == np.uint8 else 65535
    luma = pixels[..., :3] @ [0.299, 0.587, 0.114] if pixels.ndim == 3 else pixels
    return np.asarray(luma, np.float64) * (255 / white)


def residuals(luma: Doubles) -> Doubles:
    rows, columns = luma.shape[0] // SIDE, luma.shape[1] // SIDE
    blocks = luma[: rows * SIDE, : columns * SIDE].reshape(rows, SIDE, columns, SIDE).swapaxes(1, 2)
    return (blocks[:, 1:] - blocks[:, :-1, :, -1:]).reshape(-1, SIDE, SIDE)


def bits_of(symbols: NDArray[np.intp], coded: NDArray[np.intp]) -> Doubles:
    """What each symbol costs under the frequencies of those that are coded. None is impossible."""
    counts = np.bincount(coded, minlength=symbols.max() + 1) + 0.1
    return np.asarray(-np.log2(counts / counts.sum())[symbols])


def code(blocks: Doubles, transforms: list[lapfit.Transform], step: float) -> tuple[float, float]:
    """Bits for each pixel, and the PSNR."""
    magnitudes = np.abs([transform.forward(blocks) for transform in transforms])
    levels = (magnitudes / step + DEAD_ZONE).astype(np.intp)
    errors = ((magnitudes - step * levels) ** 2).sum(axis=2)
    signs = (levels > 0).sum(axis=2)
    chosen = np.argmin(errors + step**2 * signs, axis=0), np.arange(len(blocks))
    for _ in range(ROUNDS):
        bits = signs + bits_of(np.arange(len(transforms)), chosen[0])[:, np.newaxis]
        # All the transforms share one model for each place in the scan, as in a codec.
        for at_place in np.moveaxis(levels, 2, 0):
            bits += bits_of(at_place, at_place[chosen])
        chosen = np.argmin(errors + LAMBDA * step**2 * bits, axis=0), chosen[1]
    mean_error = max(errors[chosen].sum() / blocks.size, 1e-10)
    return bits[chosen].sum() / blocks.size, 10 * np.log10(255**2 / mean_error)


def main() -> None:
    parser = argparse.ArgumentParser(description="Learns a set of transforms from images.")
    parser.add_argument("images", nargs="+", type=Path)
    parser.add_argument("--output", type=Path, default=Path(), help="the folder to write into")
    arguments = parser.parse_args()

    blocks = np.concatenate([residuals(read_luma(path)) for path in arguments.images])
    training, held_out = blocks[::2], blocks[1::2]
    if len(held_out) == 0:
        sys.exit(f"the images are too small; pass one of at least {3 * SIDE} x {SIDE} pixels")
    learned = lapfit.learn_transform_set(
        training, "separable", TRAINING_STEP, SET_SIZE, progress=True
    )
    arguments.output.mkdir(parents=True, exist_ok=True)
    (arguments.output / "horizontal8.h").write_text(lapfit.c_tables(learned, "horizontal8"))

    figure = Figure()
    ax = figure.subplots()
    dct = lapfit.Transform.dct(SIDE, SIDE)
    curves = []
    for label, transforms in [("DCT", [dct]), (f"DCT and {SET_SIZE} learned", [dct, *learned])]:
        rates, psnrs = np.transpose([code(held_out, transforms, step) for step in STEPS])
        ax.plot(rates, psnrs, "o-", label=label)
        curves.append((psnrs[::-1], rates[::-1]))
    ax.set(xlabel="bits per pixel", ylabel="PSNR (dB)", title=f"{len(held_out)} held-out blocks")
    ax.legend()
    figure.savefig(arguments.output / "rate.png")

    middle = curves[0][0][len(STEPS) // 2]
    alone, with_set = (np.interp(middle, *curve) for curve in curves)
    print(f"At {middle:.1f} dB the set saves {100 * (1 - with_set / alone):.1f} % of the bits.")
    print(f"Wrote horizontal8.h and rate.png in {arguments.output}")


if __name__ == "__main__":
    try:
        main()
    except (OSError, lapfit.LapfitError) as error:
        sys.exit(str(error))
