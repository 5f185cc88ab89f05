// Which of a file's named arrays fills which argument.
import { quote, valueError } from '../../src/errors.js';
import type { NamedArrays, Variable } from '../../src/formats/format.js';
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

/** What `variable` picks for the source's own argument and, in a whole body, what `b.variable` picks for `b`. */
function picked(variables: Variables, { name, form }: Source, upload: Upload): Map<string, string> {
  const chosen = new Map<string, string>();
  for (const argument of form ? [name] : [name, ...upload.prefixesOf('variable')]) {
    const { variable } = upload.readOptions(argument, ['variable']);
    if (variable !== undefined) chosen.set(argument, find(variables, variable, 'variable'));
  }
  return chosen;
}

/** From each argument that the file fills to the variable that does. A pipeline's arguments are the names it uses. */
export function assignVariables(
  { variables, isForOneCall }: NamedArrays,
  source: Source,
  upload: Upload,
): Map<string, string> {
  const { name, form } = source;
  const members = [...variables.keys()];
  const used = upload.anyArrays ? upload.namesUsedBySteps() : undefined;
  // A coordinate axis is often called `x`, and is not what was meant.
  const numeric = members.filter((member) => !variables.get(member)?.auxiliary);
  const argumentFor = (member: string): string | undefined => {
    if (used) return used.has(member) ? member : undefined;
    return variables.get(member)?.auxiliary ? undefined : upload.argumentFor(member);
  };
  const chosen = picked(variables, source, upload);
  const asked = new Set(chosen.values());
  const isWanted = !chosen.has(name) && !upload.arrays.has(name) && (used?.has(name) ?? true);

  // A part is one argument, unless its arrays are all named like arguments that have no other part.
  const isFree = (argument?: string): boolean => argument === name || (!!argument && !form?.includes(argument));
  const isSeveral = used ? !used.has(name) : members.length > 1 && members.map(argumentFor).every(isFree);
  if (form && (asked.size > 0 || !isSeveral)) {
    return isWanted
      ? chosen.set(
          name,
          argumentFor(name) && variables.has(name) ? name : onlyArray(variables, [], name, `${name}.variable`),
        )
      : chosen;
  }
  if (isWanted && numeric.length === 1 && !members.some((member) => argumentFor(member) === name))
    return chosen.set(name, numeric[0]);

  for (const member of members) {
    const argument = asked.has(member) ? undefined : argumentFor(member);
    if (argument !== undefined && !chosen.has(argument)) chosen.set(argument, member);
  }
  if (isWanted && !form && !chosen.has(name))
    chosen.set(name, onlyArray(variables, [...chosen.values()], name, 'variable'));
  const taken = new Set(chosen.values());
  const spare = isForOneCall && !used && asked.size === 0 ? members.find((member) => !taken.has(member)) : undefined;
  if (spare === undefined) return chosen;
  upload.expectArray(argumentFor(spare) ?? spare);
  throw valueError('this array is given twice; give it once', argumentFor(spare));
}
