import { z } from 'zod';
import { type Issue, LinalgError, quote, valueError } from '../src/errors.js';
import { JsonCursor } from '../src/formats/json/cursor.js';
import { didYouMean } from '../src/suggest.js';
import { meantArgument, meantRoutine } from './known-names.js';
import type { JsonSchema } from './signature.js';

const MOST_ISSUES = 10;
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const TYPE_NAMES: Readonly<Record<string, string>> = {
  int: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  string: 'a string',
  object: 'an object',
  record: 'an object',
};

function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** Says what was found and what would be right, which zod's own messages do not. */
function describe(issue: z.core.$ZodIssue): string {
  const found = show(issue.input);
  if (issue.code === 'custom') return issue.message;
  if (issue.input === undefined) return 'this is required';
  switch (issue.code) {
    case 'invalid_type':
      return `found ${found}; it must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
    case 'invalid_value':
      return `found ${found}; it must be one of ${issue.values.map((value) => JSON.stringify(value)).join(', ')}`;
    case 'too_small':
      return `found ${found}; ${issue.origin === 'number' || issue.origin === 'int' ? 'it' : 'its length'} must be at least ${issue.minimum}`;
    case 'too_big':
      return `found ${found}; ${issue.origin === 'number' || issue.origin === 'int' ? 'it' : 'its length'} must be at most ${issue.maximum}`;
    case 'unrecognized_keys':
      return `unknown name ${quote(issue.keys[0])}; ${issue.message}`;
    default:
      return `found ${found}; ${issue.message}`;
  }
}

function showPath(path: readonly PropertyKey[]): string {
  return path
    .map((key, at) => (typeof key === 'number' ? `[${key}]` : `${at > 0 ? '.' : ''}${String(key).slice(0, 64)}`))
    .join('');
}

/** `value` as `schema` gives it, or a value error with the places at fault, which start with `prefix`. */
export function check<T>(schema: z.core.$ZodType<T>, value: unknown, ...prefix: PropertyKey[]): T {
  const quick = z.safeParse(schema, value);
  if (quick.success) return quick.data;
  const found = z.safeParse(schema, value, { reportInput: true }).error?.issues ?? [];
  const issues: Issue[] = found
    .slice(0, MOST_ISSUES)
    .map((issue) => ({ path: showPath([...prefix, ...issue.path]), message: describe(issue) }));
  throw new LinalgError('value', issues.map(({ path, message }) => `${path}: ${message}`).join('. '), issues);
}

/** Offers the known name that is meant, if one is. `what` is `routine` for a routine's id. */
export function unknownName(
  what: string,
  name: string,
  known: readonly string[],
  path = name.slice(0, 64),
): LinalgError {
  const meant = (what === 'routine' ? meantRoutine : meantArgument)(name, known);
  const advice = meant === undefined ? didYouMean(name, known) : `did you mean ${JSON.stringify(meant)}?`;
  return valueError(`unknown ${what} ${quote(name)}${known.length > 0 ? `; ${advice}` : ''}`, path);
}

/** An option from a query or a form. Text that is not of the type stays text, for the schema to refuse. */
export function fromText(name: string, text: string, json: JsonSchema): unknown {
  const word = text.trim();
  if (json.type === 'integer' || json.type === 'number') return DECIMAL.test(word) ? Number(word) : text;
  if (json.type === 'boolean') return /^(true|1)$/i.test(word) || (/^(false|0)$/i.test(word) ? false : text);
  if (json.type !== 'array') return text;
  if (word.startsWith('[')) {
    const cursor = new JsonCursor(Buffer.from(word));
    const list = cursor.readOption(name);
    cursor.expectEnd();
    return list;
  }
  return word === '' ? [] : word.split(',').map((item) => fromText(name, item.trim(), json.items as JsonSchema));
}
