import { describe, expect, it } from 'vitest';
import { ROUTINES } from '../../schemas/routines/index.js';
import { BufferPool } from '../../src/array/buffer-pool.js';
import { NUMERIC_DTYPES } from '../../src/array/dtype.js';
import { withPool } from '../../src/array/memory.js';
import { LinalgError } from '../../src/errors.js';
import { Inflater } from '../../src/formats/inflate.js';
import { readNpy } from '../../src/formats/npy.js';
import { readNpz } from '../../src/formats/npz.js';
import { linalg, sorting, stats } from '../../src/index.js';
import { embeddedBackend } from '../../src/linalg/backend/embedded/embedded-backend.js';
import { planCall } from '../../workers/job/call.js';
import { arrayOf, firstDifference, randomArray, randomShape } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { Dense, residual } from '../helpers/matrices.js';
import { createRandom } from '../helpers/random.js';
import { NPY, npyOf, npzOf, useService } from '../helpers/service.js';

describe.each(BACKENDS)('on $name', ({ name, missing }) => {
  describe.skipIf(missing)('the service', () => {
    const service = useService({ backend: name, workers: 2 });

    it('says what it is', async () => {
      const { body } = await service.api.get('/v1/info').expect(200);
      expect(body).toMatchObject({
        backend: name,
        workers: 2,
        limits: { max_body_bytes: 256 << 20 },
        routines: [...ROUTINES.keys()],
      });
      await service.logged(({ backend }) => backend === name);
      await service.api.get('/healthz').expect(200);
      await service.api.get('/readyz').expect(200);
    });

    it("gives the library's answers from its workers, to many requests at once, as buffers are used again", async () => {
      const random = createRandom();
      const check = async () => {
        const x = randomArray(random, 'float64', [30_000 + random.below(8000)]);
        const mask = randomArray(random, 'bool', x.shape);
        const a = randomArray(random, 'float64', [150 + random.below(20), 140]);
        const [variance, sorted, inverse, same] = await Promise.all([
          service.send('stats/var', npzOf({ x, mask })),
          service.send('sorting/sort_index?format=npz', npyOf(x), NPY),
          service.send('linalg/pinv?format=npy', npyOf(a), NPY),
          service.send('io/convert?format=npy', npyOf(x), NPY),
        ]);
        expect(variance.body.result.data).toEqual([...stats.variance(x, { mask }).data]);
        expect(
          firstDifference(readNpz(sorted.bytes, new Inflater(1)).get('index').data, sorting.sortIndex(x).index.data),
        ).toBe(-1);
        expect(
          residual(Dense.of(readNpy(inverse.bytes, 'x')), Dense.of(linalg.pinv(a).result), 'float64'),
        ).toBeLessThan(100);
        expect(same.bytes.equals(npyOf(x))).toBe(true);
      };
      for (let round = 0; round < 4; round++) await Promise.all([check(), check(), check()]);
    });
  });
});

describe('calls', () => {
  const service = useService();
  const x = [
    [1, 2, 9],
    [3, 4, 5],
  ];

  it('answer lists with lists, and anything else in the typed form', async () => {
    await service.json('stats/var', { x, dim: 2 }).expect(200, { result: [19, 1] });
    await service
      .json('stats/var', { x: { dtype: 'float32', data: [1, null] } })
      .expect(200, { result: { dtype: 'float32', shape: [], data: [null], special: { 0: 'NaN' } } });
    await service
      .json('stats/var?format=base64', { x: [0, 2] })
      .expect(200, { result: { dtype: 'float64', shape: [], base64: 'AAAAAAAAAEA=' } });
  });

  it('take options, and small arrays, from the query', async () => {
    await service.json('stats/var?dim=2&corrected=False', { x: [[1, 3]], dim: 2 }).expect(200, { result: [1] });
    await service.json('stats/mean?axis=0,-1&mask=true', { x }).expect(200, { result: 4 });
    await service.json('stats/quantile?q=0&q=.5,1', { x }).expect(200, { result: [1, 3.5, 9] });
    await service.json('linalg/norm?order=-inf', { x, axis: 1, dim: null }).expect(200, { result: [1, 3] });
  });

  it('give the outputs that are asked for, in that order', async () => {
    expect((await service.json('sorting/sort_index?outputs=index,result', { x: [2, 1] })).text).toBe(
      '{"index":[2,1],"result":[1,2]}',
    );
    // The full u would be far past the limit on results.
    const { body } = await service.send(
      'linalg/svd?outputs=vt,s',
      npyOf(arrayOf(new Float64Array(200_000).fill(1), [200_000, 1])),
    );
    expect(Object.keys(body)).toEqual(['vt', 's']);
  });

  it("carry the caller's request id if it is sane, and the times", async () => {
    const { headers } = await service.json('stats/mean', { x }).set('x-request-id', 'trace-7');
    expect(headers['x-request-id']).toBe('trace-7');
    expect(headers['server-timing']).toMatch(
      /^queue;dur=[\d.]+, decode;dur=[\d.]+, compute;dur=[\d.]+, encode;dur=[\d.]+$/,
    );
    expect((await service.api.get('/healthz').set('x-request-id', '<b> "x"')).headers['x-request-id']).toMatch(
      /^[\da-f-]{36}$/,
    );
  });
});

it.each([...ROUTINES.values()].filter(({ arrays }) => !arrays.has('text')))(
  '$id gives the types and shapes that it plans, or a clear error',
  (routine) => {
    const random = createRandom();
    const choices = {
      dim: [1, 2, 3],
      axis: [[0], [-1], [0, 2], []],
      order: routine.name === 'moment' ? [0, 3] : [1, 2, 'inf'],
      k: [1, 2],
      by: [[1], [2, 1]],
      on_error: ['nan'],
      mode: ['full'],
      to_dtype: NUMERIC_DTYPES,
      full_matrices: [false],
      transpose: [true],
      skip_nan: [true],
    };
    let answered = 0;
    for (let turn = 0; turn < 400; turn++) {
      const shape = random.below(3)
        ? randomShape(random, random.below(4), 3).map((extent) => (random.below(12) ? extent : 0))
        : Array(random.below(4)).fill(2);
      const args = {};
      for (const name in routine.arguments) {
        if (name in routine.example ? name in choices && random.below(4) === 0 : random.below(3) > 0) continue;
        if (routine.arrays.has(name))
          args[name] = randomArray(
            random,
            /mask|q/.test(name) ? 'bool' : random.pick(NUMERIC_DTYPES),
            random.below(4) ? shape : shape.slice(1),
          );
        else if (name in choices) args[name] = random.pick(choices[name]);
      }
      try {
        const call = planCall(routine, args, random.below(2) ? [random.pick(Object.keys(routine.outputs))] : undefined);
        const results = withPool(new BufferPool(0), () => call.run(embeddedBackend));
        for (const [name, info] of call.outputs) expect(results.get(name), name).toMatchObject(info);
        answered++;
      } catch (error) {
        if (!(error instanceof LinalgError)) throw error;
      }
    }
    expect(answered).toBeGreaterThan(10);
  },
);
