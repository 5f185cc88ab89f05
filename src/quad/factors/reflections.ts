import type { Backend } from '../../linalg/backend/backend.js';
import { Complex } from '../arithmetic/complex.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { Vector } from '../arithmetic/vector.js';
import { solveTriangular } from './triangular.js';

/** This many reflectors are applied together, by products. */
export const PANEL = 32;
/** Up to this length, a reflector combines whole rows. */
const SHORT = 3;

/** Householder's H = I - tau v v^H. */
export class Reflector {
  readonly tau = Complex.ONE;

  /** Fills `v` so that H^H x is real and has only a first entry, and leaves that in `x`. */
  constructor(
    x: Vector,
    readonly v = Vector.reserve(x.length, x.parts),
  ) {
    const first = x.get(0);
    if (first.isReal && x.range(1).largest().isZero) {
      v.fill(Real.ZERO);
      return;
    }
    const beta = new Complex(first.re.hasMinusSign ? x.norm() : x.norm().negated());
    v.copy(x).divide(first.minus(beta)).set(0, Real.ONE);
    x.fill(Real.ZERO).set(0, beta);
    this.tau = beta.minus(first).over(beta);
  }

  /** c = H c, or H^H c. */
  fromLeft(c: Matrix, adjoint: boolean): void {
    this.reflect(this.v, adjoint ? this.tau.conjugate() : this.tau, c);
  }

  /** c = c H. */
  fromRight(c: Matrix): void {
    scoped(() => this.reflect(c.parts === 1 ? this.v : this.v.clone().conjugate(), this.tau, c.transposed()));
  }

  private reflect(v: Vector, tau: Complex, c: Matrix): void {
    if (v.get(0).isZero) return;
    const factor = tau.negated();
    if (v.length > SHORT) {
      c.transposed().eachRow((column) => column.addMultiple(v.dot(column).times(factor), v));
      return;
    }
    scoped(() => {
      const combined = c.row(0).clone();
      for (let i = 1; i < v.length; i++) combined.addMultiple(v.get(i).conjugate(), c.row(i));
      for (let i = 0; i < v.length; i++) c.row(i).addMultiple(v.get(i).times(factor), combined);
    });
  }
}

/** Q = H_0 H_1 ..., where H_j leaves the first j rows alone. */
export class Reflections {
  /** Column j is H_j's v, under j zeros. */
  private readonly vectors: Matrix;
  private readonly reflectors: Reflector[] = [];

  constructor(
    rows: number,
    most: number,
    parts: number,
    private readonly backend: Backend,
  ) {
    this.vectors = Matrix.reserve(most, rows, parts).fill(Real.ZERO).transposed();
  }

  /** Appends the reflector of `x`, which it reduces. */
  add(x: Vector): Reflector {
    const j = this.reflectors.length;
    this.reflectors.push(new Reflector(x, this.vectors.column(j, j)));
    return this.reflectors[j];
  }

  /** As if two rows that are not yet reduced had been in each other's place from the start. */
  swapRows(one: number, other: number): void {
    this.vectors.row(one).swap(this.vectors.row(other));
  }

  /** c = Q c, or Q^H c. */
  apply(c: Matrix, adjoint: boolean): Matrix {
    const panels = Math.ceil(this.reflectors.length / PANEL);
    for (let panel = 0; panel < panels; panel++)
      this.applyPanel(PANEL * (adjoint ? panel : panels - 1 - panel), c, adjoint);
    return c;
  }

  /** The reflectors from `first` on make I - V T V^H, where T's inverse is the upper part of V^H V over each 1 / tau. */
  applyPanel(first: number, whole: Matrix, adjoint: boolean): void {
    const { backend } = this;
    const panel = this.reflectors.slice(first, first + PANEL);
    const count = panel.length;
    if (2 * Math.min(count, whole.columns) < PANEL) {
      for (let done = 0; done < count; done++) {
        const j = adjoint ? done : count - 1 - done;
        panel[j].fromLeft(whole.block(first + j, 0), adjoint);
      }
      return;
    }
    scoped(() => {
      const c = whole.block(first, 0);
      const v = this.vectors.block(first, first, c.rows, count);
      const vAdjoint = v.adjoint();
      const t = multiply(vAdjoint, v, Matrix.reserve(count, count, c.parts), Mode.set, backend);
      for (const [j, { tau }] of panel.entries()) t.set(j, j, Complex.ONE.over(adjoint ? tau.conjugate() : tau));
      const w = multiply(vAdjoint, c, Matrix.reserve(count, c.columns, c.parts), Mode.set, backend);
      multiply(v, solveTriangular(t, adjoint ? 'lower' : 'upper', w, backend), c, Mode.subtract, backend);
    });
  }
}
