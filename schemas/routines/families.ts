/** What each family's routines have in common, for its reference page and the docs page. */
export const FAMILIES: Readonly<
  Record<string, { readonly title: string; readonly summary: string; readonly rules: string }>
> = {
  stats: {
    title: 'Statistics',
    summary: 'Masked statistics, along any dimension',
    rules:
      'Integers and booleans give `float64`; floats keep their type, but are accumulated in double. Nothing selected gives NaN, never an error. A selected NaN gives NaN in its own slice only, and a masked-out NaN or infinity has no effect.',
  },
  sorting: {
    title: 'Sorting',
    summary: 'Sorts, with indices, and selection',
    rules:
      'NaN goes last in both directions, and -0 ties with 0. Indices are `int32`. In plain JSON, a list of nothing but strings is sorted as text.',
  },
  linalg: {
    title: 'Linear algebra',
    summary: 'Dense linear algebra, real and complex, on matrices and stacks of them',
    rules:
      'Integers become `float64`. Single precision is computed in double and rounded at the end, with its own epsilon in the cutoffs. An array of rank above 2 is a stack of matrices, and two stacks broadcast as in NumPy. An entry that is not finite, an empty matrix or a wrong shape gives 400; a matrix that has no answer gives 422, and in a stack the message names it.',
  },
  io: {
    title: 'Text and files',
    summary: 'Numbers from text, and conversion between formats',
    rules: 'Every routine reads and writes every format; these do nothing else.',
  },
};
