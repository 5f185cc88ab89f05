// The document as the page shows it to a person: arrays as plain lists, and each option in a field of its own.
import { PIPELINE } from '../../../schemas/pipeline.js';
import { READ_OPTIONS } from '../../../schemas/request-options.js';
import type { Routine } from '../../../schemas/routine.js';
import { FORM_TYPE, JSON_TYPE, REPLY_TYPES } from '../../../workers/job/media-types.js';
import { descriptionOf, isRequired, listed } from '../components.js';
import { type Content, type Document, mapOperations, type Operation, type Parameter } from '../document.js';
import { replyTo, SHOWN_DIGITS } from '../examples.js';
import { componentParameters, FILE } from '../shared.js';

const INTRODUCTION = `Statistics, sorting and linear algebra on your own numbers.

1. Open a routine, and press **Execute**: its example is filled in.
2. Type over the example. To upload a file (CSV, Excel, NumPy, Parquet, MATLAB and more), change \`application/json\` to \`${FORM_TYPE}\`.
3. For a result for each column of a table, set \`dim\` to 1. To get it as a table, set \`format\` to \`table\`.

Programs should use the [OpenAPI document](/openapi.json).`;

/** The style sheet hides a field that is marked so, while the body is JSON. */
const FOR_UPLOADS = '*With files:*';

const ANY_OPTIONS: Parameter = {
  name: 'options',
  in: 'query',
  style: 'form',
  explode: true,
  schema: { type: 'object' },
  example: {},
  description: 'The routine\'s own options, such as `{"dim": 1}`.',
};

/** A list is typed between commas, which is quicker than a field for each item. */
function asField({ style: _, explode: __, ...parameter }: Parameter, example: unknown = parameter.example): Parameter {
  if (parameter.schema.type !== 'array') return { ...parameter, example };
  const description = `${parameter.description} Put commas between several.`;
  return { ...parameter, description, schema: { type: 'string' }, example: example?.toString() };
}

function fieldsOf({ parameters = [] }: Operation, example: Readonly<Record<string, unknown>> = {}): Parameter[] {
  const shared = componentParameters();
  // Otherwise a file would get its reply as flat, typed arrays.
  const filled: typeof example = { format: 'plain', ...example };
  return parameters
    .map((parameter) => ('$ref' in parameter ? shared[parameter.$ref.replace(/.*\//, '')] : parameter))
    .map((parameter) => asField(parameter, filled[parameter.name]));
}

/** One table often holds both sides of a problem, and a short array is quicker typed than saved. */
function uploadFields({ arrays, arguments: fields }: Routine): Parameter[] {
  const field = (name: string, text: string): Parameter => ({
    name,
    in: 'query',
    schema: { type: 'string' },
    description: `${FOR_UPLOADS} ${text}`,
  });
  const others = [...arrays.keys()].slice(1).filter((name) => isRequired(fields[name]));
  return others.flatMap((name) => [
    field(`${name}.columns`, `the columns of \`${name}\` to keep.`),
    field(name, `\`${name}\` typed in place of a file, such as \`0.25,0.5\`.`),
  ]);
}

/** A reply with no example gets no content, or the page would invent one. */
function repliesOf({ responses }: Operation, example?: object, description?: string): Operation['responses'] {
  const [[status, reply]] = Object.entries(responses);
  if ('$ref' in reply) return responses;
  const shown = example ?? reply.content?.[JSON_TYPE]?.example;
  const content = shown ? { [JSON_TYPE]: { example: shown } } : undefined;
  return { [status]: { description: description ?? reply.description, content } };
}

function callForm(operation: Operation, routine?: Routine): Operation {
  const { id, example } = routine ?? PIPELINE;
  const isOption = (name: string): boolean => routine?.options.has(name) ?? false;
  const entries = Object.entries(example);
  const fields = fieldsOf(operation, Object.fromEntries(entries.filter(([name]) => isOption(name))));
  const afterColumns = fields.findIndex(({ name }) => name === 'columns') + 1;
  const content: Content = {
    [JSON_TYPE]: {
      schema: { type: 'object' },
      example: Object.fromEntries(entries.filter(([name]) => !isOption(name))),
    },
    [FORM_TYPE]: operation.requestBody?.content[FORM_TYPE] ?? {},
  };
  const arrays = [...(routine?.arrays.keys() ?? [])].map(
    (name) => [name, descriptionOf((routine as Routine).arguments[name])] as const,
  );
  const reply = replyTo(id, example);
  const note = reply ? `The example's reply, to ${SHOWN_DIGITS} digits:` : '';
  const reading = Object.entries(componentParameters()).filter(([name]) => !routine && READ_OPTIONS.has(name));
  return {
    ...operation,
    description: `${operation.description ?? ''}\n\n${listed(arrays)}`,
    parameters: [
      ...fields.toSpliced(afterColumns, 0, ...(routine ? uploadFields(routine) : [])),
      ...reading.map(([, parameter]) => asField(parameter)),
    ],
    requestBody: { required: true, content },
    responses: repliesOf(operation, reply, `${listed(Object.entries(routine?.outputs ?? {}))}\n\n${note}`),
  };
}

function jobForm(operation: Operation, routines: readonly string[]): Operation {
  const [routine, ...others] = fieldsOf(operation);
  const content = { [JSON_TYPE]: operation.requestBody?.content[JSON_TYPE] ?? {}, [REPLY_TYPES.raw]: { schema: FILE } };
  return {
    ...operation,
    parameters: [{ ...routine, schema: { type: 'string', enum: [...routines, PIPELINE.id] } }, ANY_OPTIONS, ...others],
    requestBody: { required: true, content },
    responses: repliesOf(operation),
  };
}

export function pageDocument(document: Document, routines: ReadonlyMap<string, Routine>): Document {
  const paths = mapOperations(document, (operation, url) => {
    const id = url.slice('/v1/'.length);
    if (routines.has(id) || id === PIPELINE.id) return callForm(operation, routines.get(id));
    return operation.requestBody
      ? jobForm(operation, [...routines.keys()])
      : { ...operation, responses: repliesOf(operation) };
  });
  return { ...document, paths, info: { ...document.info, description: INTRODUCTION } };
}
