// As much of OpenAPI 3.0 as the document uses.
import type { JsonSchema } from '../../schemas/signature.js';

export interface Reference {
  readonly $ref: string;
}

export interface Parameter {
  readonly name: string;
  readonly in: 'query' | 'path' | 'header';
  readonly description?: string;
  readonly required?: boolean;
  readonly schema: JsonSchema;
  readonly style?: 'form';
  readonly explode?: boolean;
  readonly example?: unknown;
}

/** By media type. */
export type Content = Readonly<Record<string, { readonly schema?: JsonSchema; readonly example?: unknown }>>;

export interface Response {
  readonly description: string;
  readonly headers?: object;
  readonly content?: Content;
}

export interface Operation {
  readonly operationId: string;
  readonly tags: readonly string[];
  readonly summary: string;
  readonly description?: string;
  readonly security: readonly object[];
  readonly 'x-group-parameters'?: boolean;
  readonly parameters?: readonly (Parameter | Reference)[];
  readonly requestBody?: { readonly required: boolean; readonly content: Content };
  readonly responses: Readonly<Record<string, Response | Reference>>;
}

export interface Document {
  readonly openapi: string;
  readonly info: object;
  readonly tags: readonly object[];
  /** By URL, and then by method. */
  readonly paths: Readonly<Record<string, Readonly<Record<string, Operation>>>>;
  readonly components?: object;
}

/** The paths with each operation replaced. */
export function mapOperations(
  { paths }: Document,
  replace: (operation: Operation, url: string) => Operation,
): Document['paths'] {
  const replaced: Record<string, Record<string, Operation>> = {};
  for (const [url, methods] of Object.entries(paths)) {
    for (const [method, given] of Object.entries(methods))
      replaced[url] = { ...replaced[url], [method]: replace(given, url) };
  }
  return replaced;
}
