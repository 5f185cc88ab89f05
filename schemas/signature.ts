import { z } from 'zod';
import { type ArrayRules, arrayRulesOf } from './arguments.js';

export type JsonSchema = z.core.JSONSchema.BaseSchema;

export interface Option {
  readonly schema: z.core.$ZodType;
  /** As the OpenAPI document gives it. Its `type` also tells how to read the option from a query. */
  readonly json: JsonSchema;
}

/** A set of arguments, parted into arrays, which are read from bytes, and options, which are JavaScript values. */
export interface Signature {
  /** In order. */
  readonly arrays: ReadonlyMap<string, ArrayRules>;
  readonly options: ReadonlyMap<string, Option>;
}

export function jsonSchemaOf(schema: z.core.$ZodType): JsonSchema {
  return z.toJSONSchema(schema, {
    target: 'openapi-3.0',
    io: 'input',
    override({ jsonSchema }): void {
      // Without a format, generators make a number a 32-bit float.
      if (jsonSchema.type === 'number') jsonSchema.format = 'double';
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
    },
  });
}

export function signatureOf(fields: z.ZodRawShape): Signature {
  const arrays = new Map<string, ArrayRules>();
  const options = new Map<string, Option>();
  for (const [name, schema] of Object.entries(fields)) {
    const rules = arrayRulesOf(schema);
    if (rules) arrays.set(name, rules);
    else options.set(name, { schema, json: jsonSchemaOf(schema) });
  }
  return { arrays, options };
}
