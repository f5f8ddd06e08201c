"""From images to a codebook of transforms: a C header, and a plot of what it saves.

Usage: python train_transforms.py [--output FOLDER] IMAGE...

Each 8 x 8 block is predicted from the column to its left or the row above it, whichever is nearer.
The top half of each image trains the codebook, and the bottom half scores it. The saving is that of
lapfit's model of an encoder, against the DCT with VVC's four transforms.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image

import lapfit

Doubles = NDArray[np.float64]

SIDE = 8
STEPS = (8, 14, 25, 45)
#: VVC's numbers for the two predictions.
HORIZONTAL = 18
VERTICAL = 50


def read_luma(path: Path) -> Doubles:
    """In 8-bit levels."""
    with Image.open(path) as image:
        # Pillow stretches a deep PGM to 16 bits, whatever its maximum. Matplotlib would clip it.
        if image.mode.startswith("I"):
            return np.asarray(image, np.float64) * (255 / 65535)
        if image.mode == "F":
            return np.asarray(image, np.float64) * 255
        return np.asarray(np.asarray(image.convert("RGB")) @ [0.299, 0.587, 0.114], np.float64)


def predict(luma: Doubles) -> tuple[Doubles, NDArray[np.intp]]:
    """The residual and the mode of each block. The first row and column of blocks only predict."""
    rows, columns = luma.shape[0] // SIDE, luma.shape[1] // SIDE
    blocks = luma[: rows * SIDE, : columns * SIDE].reshape(rows, SIDE, columns, SIDE).swapaxes(1, 2)
    from_left = (blocks[1:, 1:] - blocks[1:, :-1, :, -1:]).reshape(-1, SIDE, SIDE)
    from_above = (blocks[1:, 1:] - blocks[:-1, 1:, -1:, :]).reshape(-1, SIDE, SIDE)
    is_horizontal = abs(from_left).sum((1, 2)) <= abs(from_above).sum((1, 2))
    residuals = np.where(is_horizontal[:, np.newaxis, np.newaxis], from_left, from_above)
    return residuals, np.where(is_horizontal, HORIZONTAL, VERTICAL)


def main() -> None:
    parser = argparse.ArgumentParser(description="Learns a codebook of transforms from images.")
    parser.add_argument("images", nargs="+", type=Path)
    parser.add_argument("--output", type=Path, default=Path(), help="the folder to write into")
    arguments = parser.parse_args()

    training = lapfit.Residuals()
    held_out = {step: lapfit.Residuals() for step in STEPS}
    for path in arguments.images:
        top, bottom = map(predict, np.array_split(read_luma(path), 2))
        for step in STEPS:
            training.add(*top, step)
            held_out[step].add(*bottom, step)
    if held_out[STEPS[0]].count == 0:
        sys.exit(f"the images are too small; pass one of at least {2 * SIDE} x {4 * SIDE} pixels")

    book = lapfit.learn_codebook(training, lapfit.Encoder("vvc"), progress=True)
    savings = [book.score(blocks).saving for blocks in held_out.values()]
    if not np.isfinite(savings).all():
        sys.exit("the images are too flat to cost any bits; pass photographs")
    arguments.output.mkdir(parents=True, exist_ok=True)
    (arguments.output / "learned.h").write_text(book.header("learned"))

    figure = Figure()
    ax = figure.subplots()
    ax.bar([str(step) for step in STEPS], savings)
    ax.set(xlabel="quantiser step", ylabel="bits saved against VVC's four (%)")
    ax.set_title(f"{held_out[STEPS[0]].count} held-out blocks, in a model of an encoder")
    figure.savefig(arguments.output / "saving.png")

    print(f"In a model of an encoder, the codebook saves {np.mean(savings):.1f} % of the bits.")
    print(f"Wrote learned.h and saving.png in {arguments.output}")


if __name__ == "__main__":
    try:
        main()
    except (OSError, lapfit.LapfitError) as error:
        sys.exit(str(error))
