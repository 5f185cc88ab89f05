/** What `runStack` is to doubles: it takes the same plans, and the same walk deals with failures. */
import { partsOf, type QuadDType, quadTypeOf } from '../../array/dtype.js';
import { type BinaryArray, type NdArray, type QuadArray, type Shape, sizeOf, zeros } from '../../array/nd-array.js';
import type { LinalgError } from '../../errors.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { embeddedBackend } from '../../linalg/backend/embedded/embedded-backend.js';
import { itemIndex, notFiniteError, type OperandSpec, placeIn } from '../../linalg/operand.js';
import type { StackPlan } from '../../linalg/shapes.js';
import type { LinalgContext, StackOptions } from '../../linalg/stack.js';
import { walkStack } from '../../linalg/walk.js';
import { Complex } from '../arithmetic/complex.js';
import { Matrix } from '../arithmetic/matrix.js';
import { scoped } from '../arithmetic/room.js';
import { Vector } from '../arithmetic/vector.js';
import { setElement, setElements, type Values, widened } from '../arrays.js';
import { isFiniteAt } from '../bits.js';
import { showQuad } from '../text/write.js';

/** Outputs of these names are integers. An output that was not wanted may be absent. */
export type QuadResult<Output extends string> = {
  [Name in Output | 'state']?: Name extends 'rank' | 'pivots' | 'state' ? NdArray<'int32'> : QuadArray;
};

/** An item of rank 1 is one column. With a `triangle`, it is the Hermitian matrix that has that triangle. */
export type QuadOperand = Omit<OperandSpec, 'array'> & { readonly array: BinaryArray };

type Integers = number | readonly number[];

/** One matrix's outputs. It may overwrite the items, and it fails by throwing an algebra error. */
type Compute<Output extends string> = (items: Matrix[], backend: Backend) => Partial<Record<Output, Values | Integers>>;

/** For stored number `at` of an array. */
export function notFiniteAt(spec: QuadOperand & { array: QuadArray }, at: number): LinalgError {
  const { dtype, data } = spec.array;
  return notFiniteError(showQuad(data, at), placeIn(spec, Math.floor(at / partsOf(dtype))));
}

class Items {
  private readonly array: QuadArray;
  private readonly batch: Shape;
  private readonly rows: number;
  private readonly columns: number;
  private start = 0;
  private spoiled = -1;

  constructor(
    private readonly spec: QuadOperand,
    dtype: QuadDType,
  ) {
    const { array, rank = 2 } = spec;
    this.array = widened(array, dtype);
    this.batch = array.shape.slice(0, -rank);
    [this.rows, this.columns = 1] = array.shape.slice(-rank);
  }

  select(batch: Shape, at: number): boolean {
    const { rows, columns, array } = this;
    const parts = partsOf(array.dtype);
    this.start = itemIndex(this.batch, batch, at) * rows * columns;
    for (let offset = 0; offset < rows * columns * parts; offset++) {
      this.spoiled = this.start * parts + offset;
      if (!isFiniteAt(array.data, this.spoiled) && this.isRead(Math.floor(offset / parts), offset % parts))
        return false;
    }
    return true;
  }

  nonFiniteError(): LinalgError {
    return notFiniteAt({ ...this.spec, array: this.array }, this.spoiled);
  }

  load(): Matrix {
    const { rows, columns, array, spec } = this;
    const item = Matrix.over(
      Vector.reserve(rows * columns, partsOf(array.dtype)).unpack(array.data, this.start),
      rows,
      columns,
    );
    if (!spec.triangle) return item;
    const upper = spec.triangle === 'upper' ? item : item.transposed();
    for (let i = 0; i < rows; i++) {
      upper
        .column(i, i + 1)
        .copy(upper.row(i, i + 1))
        .conjugate();
      upper.set(i, i, upper.get(i, i).re);
    }
    return item;
  }

  private isRead(element: number, part: number): boolean {
    const { triangle } = this.spec;
    const past = (element % this.columns) - Math.floor(element / this.columns);
    return !triangle || (past === 0 ? part === 0 : past > 0 === (triangle === 'upper'));
  }
}

export function runQuadStack<Output extends string>(
  plan: StackPlan<Output>,
  specs: readonly QuadOperand[],
  options: StackOptions,
  context: LinalgContext,
  compute: Compute<Output>,
): QuadResult<Output> {
  const { batch } = plan;
  const outputs = Object.entries<StackPlan['outputs'][string]>(plan.outputs).flatMap(([name, output]) => {
    if (!output) return [];
    const dtype = output.dtype === 'int32' ? output.dtype : quadTypeOf(output.dtype);
    return [{ name: name as Output, size: sizeOf(output.shape), array: zeros(dtype, [...batch, ...output.shape]) }];
  });
  const operands = specs.map((spec) => new Items(spec, quadTypeOf(plan.dtype)));
  // The walk finishes each matrix before it steps to the next.
  let next = 0;
  const step = (): undefined => {
    scoped(() => {
      const values = compute(
        operands.map((operand) => operand.load()),
        context.backend ?? embeddedBackend,
      );
      for (const { name, size, array } of outputs) {
        if (array.dtype === 'int32') array.data.set([values[name] as Integers].flat(), next * size);
        else setElements(array, next * size, values[name] as Values);
      }
    });
  };
  const finish = (at: number, failed: boolean): void => {
    next = at + 1;
    for (const { size, array } of failed ? outputs : []) {
      for (let each = 0; array.dtype !== 'int32' && each < size; each++)
        setElement(array, at * size + each, Complex.NAN);
    }
  };
  const state = walkStack({ batch, operands, step, finish }, options, context);
  return {
    ...Object.fromEntries(outputs.map(({ name, array }) => [name, array])),
    ...(state && { state }),
  } as QuadResult<Output>;
}
