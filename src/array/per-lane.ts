// A number for each lane, in plain arrays and by plain loops: a small typed array, or a call to `fill`, costs more than
// a tiny request's arithmetic.

export function perLane(lanes: number, value: number): number[] {
  // Starting from a fraction tells V8 that all are doubles, so that it never has to convert the array.
  const values = [0.5];
  for (let lane = 0; lane < lanes; lane++) values[lane] = value;
  return values;
}

export function setLanes(values: number[], value: number): void {
  for (let lane = 0; lane < values.length; lane++) values[lane] = value;
}
