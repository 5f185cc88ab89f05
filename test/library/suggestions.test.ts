import { describe, expect, it } from 'vitest';
import { unknownName } from '../../schemas/check.js';
import { routeAdvice } from '../../schemas/known-names.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import { didYouMean } from '../../src/suggest.js';

const PATHS = ['/healthz', '/v1/pipeline', ...[...ROUTINES.keys()].map((id) => `/v1/${id}`)];

describe('suggestions', () => {
  it.each([
    ['/v1/linalg/chol', '/v1/linalg/cholesky'],
    ['/v1/linalg/eigvalsh', '/v1/linalg/eigh?outputs=values'],
    ['/v1/stats/argsort', '/v1/sorting/sort_index'],
    ['/v1/io/loadtxt', '/v1/io/convert'],
    ['/v1/stats/varr', '/v1/stats/var'],
    ['/v1/linalg/mean', '/v1/stats/mean'],
    ['/v1/sorting/sortIndex/', '/v1/sorting/sort_index'],
    ['/health', '/healthz'],
  ])('send %s to %s', (path, meant) => expect(routeAdvice(path, PATHS)).toBe(`did you mean "${meant}"?`));

  it.each(['/v1/linalg/fft', '/v1/linalg/logm', '/v1/stats/histogram', '/v1/stats/constructor', '/', '/v1/'])(
    'are not made for %s',
    (path) => expect(routeAdvice(path, PATHS)).toBeUndefined(),
  );

  it('map an argument only to one that the routine has', () => {
    expect(unknownName('argument', 'weights', ['a', 'b', 'w']).message).toContain('did you mean "w"');
    expect(unknownName('argument', 'weights', ['x', 'axis']).message).not.toContain('did you mean');
    expect(unknownName('argument', 'missing', ['x', 'encoding']).message).not.toContain('did you mean');
    expect(unknownName('argument', 'ddof', ['dim', 'corrected']).message).toContain('did you mean "corrected"');
    expect(unknownName('routine', 'chol', [...ROUTINES.keys()]).message).toContain('"linalg/cholesky"');
  });

  it('forgive a swap or an abbreviation, and otherwise list a few choices', () => {
    expect(didYouMean('flaot64', ['float32', 'float64'])).toBe('did you mean "float64"?');
    expect(didYouMean('temp', ['temperature', 'rain'])).toBe('did you mean "temperature"?');
    expect(didYouMean('wind', ['temperature', 'rain'])).toBe('the choices are "temperature", "rain"');
  });
});
