// @inline
function rootOfSquares(pair: v128): v128 {
  const squares = f64x2.mul(pair, pair);
  return f64x2.sqrt(f64x2.add(squares, v128.shuffle<f64>(squares, squares, 1, 0)));
}

/** |re + i im|, in both lanes, with no overflow or underflow on the way. */
// @inline
export function safeModulus(pair: v128): v128 {
  const plain = rootOfSquares(pair);
  const size = f64x2.extract_lane(plain, 0);
  if (size > 1e-145 && size < Infinity) return plain;
  // 2^600 or its reciprocal.
  const scale = i64x2.splat(i64(size < 1 ? 1623 : 423) << 52);
  return f64x2.div(rootOfSquares(f64x2.mul(pair, scale)), scale);
}
