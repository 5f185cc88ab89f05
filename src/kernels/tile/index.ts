// Passes over one column-major tile of doubles, whose `height` is even. `down` has a double for each row, and `across`
// one for each column.

/** Multiplies each entry by its row's and its column's factor. */
export function scale(tile: usize, height: usize, width: usize, down: usize, across: usize): void {
  for (let j: usize = 0, column = tile; j < width; j++, column += height << 3) {
    const factor = v128.load64_splat(across + (j << 3));
    for (let at: usize = 0; at < height << 3; at += 16) {
      v128.store(column + at, f64x2.mul(v128.load(column + at), f64x2.mul(v128.load(down + at), factor)));
    }
  }
}

/** Raises each of `across` to its column's greatest magnitude, with rows weighted by `down`. */
export function raiseColumnMaxima(tile: usize, height: usize, width: usize, down: usize, across: usize): void {
  for (let j: usize = 0, column = tile; j < width; j++, column += height << 3) {
    let most = v128.load64_splat(across + (j << 3));
    for (let at: usize = 0; at < height << 3; at += 16)
      most = f64x2.pmax(most, f64x2.mul(f64x2.abs(v128.load(column + at)), v128.load(down + at)));
    store<f64>(across + (j << 3), max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)));
  }
}

/** Raises each of `down` to its row's greatest magnitude, with columns weighted by `across`. */
export function raiseRowMaxima(tile: usize, height: usize, width: usize, down: usize, across: usize): void {
  for (let j: usize = 0, column = tile; j < width; j++, column += height << 3) {
    const factor = v128.load64_splat(across + (j << 3));
    for (let at: usize = 0; at < height << 3; at += 16) {
      v128.store(down + at, f64x2.pmax(v128.load(down + at), f64x2.mul(f64x2.abs(v128.load(column + at)), factor)));
    }
  }
}

/** Adds each entry's magnitude to its row's and its column's sum. */
export function addMagnitudes(tile: usize, height: usize, width: usize, down: usize, across: usize): void {
  for (let j: usize = 0, column = tile; j < width; j++, column += height << 3) {
    let sum = f64x2(load<f64>(across + (j << 3)), 0);
    for (let at: usize = 0; at < height << 3; at += 16) {
      const size = f64x2.abs(v128.load(column + at));
      sum = f64x2.add(sum, size);
      v128.store(down + at, f64x2.add(v128.load(down + at), size));
    }
    store<f64>(across + (j << 3), f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  }
}
