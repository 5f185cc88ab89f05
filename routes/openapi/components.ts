import { z } from 'zod';
import { jobSchema } from '../../schemas/jobs.js';
import { PIPELINE, stepSchema } from '../../schemas/pipeline.js';
import {
  healthSchema,
  infoSchema,
  issueSchema,
  problemSchema,
  tableNotesSchema,
  typedArraySchema,
} from '../../schemas/replies.js';
import { REPLY_OPTIONS } from '../../schemas/request-options.js';
import type { Routine } from '../../schemas/routine.js';
import { FAMILIES } from '../../schemas/routines/families.js';
import { type JsonSchema, jsonSchemaOf, type Option, type Signature } from '../../schemas/signature.js';

export function reference(name: string): JsonSchema {
  return { $ref: `#/components/schemas/${name}` };
}

/** A routine of one's own family may share its name with a built-in one. */
export function operationId({ family, name }: Routine): string {
  return Object.hasOwn(FAMILIES, family) ? name : `${family}_${name}`;
}

/** `sort_index` gives `SortIndex`. */
export function typeName(routine: string): string {
  return routine.replace(/(?:^|[_-])(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** Defaults are told in words. As schema they make generators require the field, and the docs page send it twice. */
export function optionSchema({ json: { default: fallback, description = '', ...rest } }: Option): JsonSchema {
  return { ...rest, description: fallback === undefined ? description : `${description} Default: \`${fallback}\`.` };
}

export function isRequired(schema: z.core.$ZodType): boolean {
  return !z.safeParse(schema, undefined).success;
}

export function descriptionOf(schema: z.core.$ZodType): string {
  return z.globalRegistry.get(schema instanceof z.ZodOptional ? schema.unwrap() : schema)?.description ?? '';
}

/** OpenAPI 3.0 allows nothing beside a `$ref`, so the arrays are described in the object's own description. */
export function listed(descriptions: readonly (readonly [string, string])[]): string {
  return descriptions.map(([name, text]) => `- \`${name}\`: ${text}`).join('\n');
}

/** The options that every routine takes, and that matter to a call in JSON. */
function replyFields({ options }: Signature): Record<string, JsonSchema> {
  const names = ['outputs', 'precision'].filter((name) => !options.has(name));
  return Object.fromEntries(names.map((name) => [name, optionSchema(REPLY_OPTIONS.get(name) as Option)]));
}

function requestSchema(routine: Routine): JsonSchema {
  const fields = Object.entries(routine.arguments);
  const properties = fields.map(([name]) => {
    const option = routine.options.get(name);
    return [name, option ? optionSchema(option) : reference('NdArray')];
  });
  const required = fields.filter(([, schema]) => isRequired(schema)).map(([name]) => name);
  return {
    type: 'object',
    description: listed(
      fields.filter(([name]) => routine.arrays.has(name)).map(([name, schema]) => [name, descriptionOf(schema)]),
    ),
    ...(required.length > 0 && { required }),
    properties: { ...Object.fromEntries(properties), ...replyFields(routine) },
  };
}

function replySchema({ outputs }: Routine): JsonSchema {
  const arrays = Object.fromEntries(Object.keys(outputs).map((name) => [name, reference('NdArray')]));
  return {
    type: 'object',
    description: listed(Object.entries(outputs)),
    properties: { ...arrays, ...jsonSchemaOf(tableNotesSchema).properties },
  };
}

/** Generators make an open object of `type: object` alone, and stumble on more. */
function withFields(schema: JsonSchema, fields: Record<string, JsonSchema>): JsonSchema {
  const { additionalProperties: _, ...rest } = schema;
  return { ...rest, properties: { ...schema.properties, ...fields } };
}

export function componentSchemas(routines: Iterable<Routine>): Record<string, JsonSchema> {
  const arraysByName: JsonSchema = { type: 'object', additionalProperties: reference('NdArray') };
  const problem = withFields(jsonSchemaOf(problemSchema), { issues: { type: 'array', items: reference('Issue') } });
  const schemas: Record<string, JsonSchema> = {
    NdArray: jsonSchemaOf(typedArraySchema),
    Issue: jsonSchemaOf(issueSchema),
    Problem: problem,
    Info: jsonSchemaOf(infoSchema),
    Health: jsonSchemaOf(healthSchema),
    PipelineStep: withFields(jsonSchemaOf(stepSchema), {
      options: { type: 'object', additionalProperties: true, description: stepSchema.shape.options.description },
    }),
    PipelineRequest: {
      type: 'object',
      required: [...PIPELINE.options.keys(), 'outputs'],
      properties: {
        arrays: arraysByName,
        steps: { type: 'array', items: reference('PipelineStep') },
        ...replyFields(PIPELINE),
      },
    },
    PipelineReply: arraysByName,
    // A reference cannot be null, so the problem is written out again.
    Job: withFields(jsonSchemaOf(jobSchema), {
      error: { ...problem, nullable: true, description: jobSchema.shape.error.description },
    }),
    JobResult: arraysByName,
  };
  for (const routine of routines) {
    schemas[`${typeName(operationId(routine))}Request`] = requestSchema(routine);
    schemas[`${typeName(operationId(routine))}Reply`] = replySchema(routine);
  }
  return schemas;
}
