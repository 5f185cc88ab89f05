import { PIPELINE } from '../../schemas/pipeline.js';
import type { Routine } from '../../schemas/routine.js';
import type { JsonSchema } from '../../schemas/signature.js';
import { FORM_TYPE, JSON_TYPE } from '../../workers/job/media-types.js';
import { descriptionOf, isRequired, operationId, reference, typeName } from './components.js';
import type { Operation } from './document.js';
import { replyTo, typedExample } from './examples.js';
import {
  CALL_ERRORS,
  errorReplies,
  FILE,
  FILE_BODIES,
  jsonReply,
  parameter,
  SECURITY,
  SHARED_OPTIONS,
  sharedParameter,
} from './shared.js';

const PIPELINE_FORM: JsonSchema = {
  type: 'object',
  required: ['steps', 'outputs'],
  properties: {
    data: { ...FILE, description: 'An array. A form may have more, under any names.' },
    steps: { type: 'string', description: 'The steps, as JSON.', example: JSON.stringify(PIPELINE.example.steps) },
    outputs: { type: 'string', description: 'What to send back.', example: PIPELINE.example.outputs.join() },
  },
};

/** A file for each array. Only the first is required, because one file or the query may give the others. */
function formOf({ arrays, arguments: fields }: Routine): JsonSchema {
  const names = [...arrays.keys()];
  const required = names.slice(0, 1).filter((name) => isRequired(fields[name]));
  return {
    type: 'object',
    ...(required.length > 0 && { required }),
    properties: Object.fromEntries(names.map((name) => [name, { ...FILE, description: descriptionOf(fields[name]) }])),
  };
}

/** With no routine, the pipeline's. */
export function routineOperation(routine?: Routine): Operation {
  const { id, summary, description } = routine ?? PIPELINE;
  const name = routine ? operationId(routine) : PIPELINE.name;
  const example = typedExample(routine);
  // With a file for a body, options have to travel in the query.
  const own = [...(routine?.options ?? [])].map(([key, option]) => parameter(key, option));
  const shared = routine
    ? [...SHARED_OPTIONS.keys()].filter((key) => !routine.options.has(key))
    : ['format', 'timeout_ms', 'precision'];
  return {
    operationId: name,
    tags: [routine?.family ?? PIPELINE.id],
    summary,
    description,
    security: SECURITY,
    // Asks a generator for named parameters, in a language that would take them all by position.
    'x-group-parameters': true,
    parameters: [...own, ...shared.map(sharedParameter)],
    requestBody: {
      required: true,
      // JSON first, because generators take the first type that they see.
      content: {
        [JSON_TYPE]: { schema: reference(`${typeName(name)}Request`), example },
        ...(routine && FILE_BODIES),
        [FORM_TYPE]: { schema: routine ? formOf(routine) : PIPELINE_FORM },
      },
    },
    responses: {
      // Listing the file formats too would make each generated result type a union with string.
      200: jsonReply(
        'The outputs: as JSON, unless `format` or the `Accept` header asks for a file.',
        `${typeName(name)}Reply`,
        replyTo(id, example),
      ),
      ...errorReplies(...CALL_ERRORS),
    },
  };
}
