// Which of a file's named arrays fills which argument.
import { quote, valueError } from '../../src/errors.js';
import type { Variable } from '../../src/formats/format.js';
import type { Source } from './identify.js';
import type { Upload } from './upload.js';

const MOST_LISTED = 20;

type Variables = ReadonlyMap<string, Variable>;

function listed(names: readonly string[]): string {
  const more = names.length > MOST_LISTED ? ` and ${names.length - MOST_LISTED} more` : '';
  return names.slice(0, MOST_LISTED).map(quote).join(', ') + more;
}

/** A path may start with a slash, and its last part alone will do if no other has it. */
function find(variables: Variables, wanted: string, option: string): string {
  if (variables.has(wanted)) return wanted;
  const path = wanted.replace(/^\//, '');
  if (variables.has(path)) return path;
  const names = [...variables.keys()];
  const matches = names.filter((name) => name.endsWith(`/${path}`));
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) throw valueError(`${quote(wanted)} could be ${listed(matches)}; give the whole path`, option);
  throw valueError(`the file has no array ${quote(wanted)}; it holds ${listed(names) || 'none'}`, option);
}

function onlyArray(variables: Variables, taken: readonly string[], name: string, option: string): string {
  const left = [...variables.keys()].filter((other) => !taken.includes(other));
  const numeric = left.filter((other) => !variables.get(other)?.auxiliary);
  const choices = numeric.length > 0 ? numeric : left;
  if (choices.length === 1) return choices[0];
  if (variables.size === 0) throw valueError('the file holds no array', name);
  if (choices.length === 0) throw valueError(`this array is required, and the file holds only ${listed(taken)}`, name);
  throw valueError(`the file holds ${listed(choices)}; pick ${name} with ${option}=NAME`, name);
}

/** A part is one argument, unless it holds several arrays that are all named like arguments. */
function holdsArguments(variables: Variables, upload: Upload): boolean {
  const isArgument = (member: string): boolean => upload.anyArrays || upload.argumentFor(member) !== undefined;
  return variables.size > 1 && [...variables.keys()].every(isArgument);
}

/** From each argument that the file fills to the variable that does. */
export function assignVariables(variables: Variables, { name, isPart }: Source, upload: Upload): Map<string, string> {
  const chosen = new Map<string, string>();
  const choose = (argument: string): void => {
    const { variable } = upload.readOptions(argument, ['variable']);
    if (variable !== undefined) chosen.set(argument, find(variables, variable, 'variable'));
  };
  choose(name);
  if (isPart && (chosen.size > 0 || !holdsArguments(variables, upload))) {
    const own = variables.has(name) ? name : undefined;
    return chosen.size > 0 ? chosen : chosen.set(name, own ?? onlyArray(variables, [], name, `${name}.variable`));
  }
  if (!isPart) for (const argument of upload.prefixesOf('variable')) choose(argument);

  const picked = [...chosen.values()];
  const used = upload.anyArrays && !isPart ? upload.namesUsedBySteps() : undefined;
  for (const member of variables.keys()) {
    const argument = upload.anyArrays ? member : upload.argumentFor(member);
    if (argument === undefined || picked.includes(member) || used?.has(member) === false) continue;
    if (!chosen.has(argument)) chosen.set(argument, member);
    else if (
      upload.argumentFor(chosen.get(argument) ?? '') === argument &&
      !picked.includes(chosen.get(argument) ?? '')
    )
      throw valueError('this array is given twice; give it once', argument);
  }
  const isWanted = !isPart && !upload.arrays.has(name) && (used?.has(name) ?? true);
  if (isWanted && !chosen.has(name)) chosen.set(name, onlyArray(variables, [...chosen.values()], name, 'variable'));
  return chosen;
}
