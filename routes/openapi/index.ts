import swagger, { type FastifyDynamicSwaggerOptions } from '@fastify/swagger';
import type { FastifyInstance } from 'fastify';
import fp from 'fastify-plugin';
import { PIPELINE } from '../../schemas/pipeline.js';
import type { Routine } from '../../schemas/routine.js';
import { FAMILIES } from '../../schemas/routines/families.js';
import { compactDocument } from './compact.js';
import { componentSchemas } from './components.js';
import { type Document, mapOperations } from './document.js';
import { page } from './page/index.js';
import { routineOperation } from './routine-operations.js';
import { serviceOperations } from './service-operations.js';
import { componentParameters, componentResponses } from './shared.js';

const DESCRIPTION = `The numeric routines of the Fortran standard library, over HTTP.

Arrays travel in the body: as JSON, as a file, or as the parts of a \`multipart/form-data\` form. Options travel in the JSON body or in the query. The schemas give the typed JSON form; plain nested lists are accepted wherever an array is.`;

export interface DocsOptions {
  readonly version: string;
  /** By id. */
  readonly routines: ReadonlyMap<string, Routine>;
}

/** The routes carry no schemas for Fastify to compile, since workers do the checking; these come from the declarations. */
function described(listed: Document, routines: DocsOptions['routines']): Document {
  const others = serviceOperations();
  const paths = mapOperations(listed, (_, url, method) => {
    const id = url.slice('/v1/'.length);
    return routines.has(id) || id === PIPELINE.id ? routineOperation(routines.get(id)) : others[`${method} ${url}`];
  });
  const components = {
    schemas: componentSchemas(routines.values()),
    parameters: componentParameters(),
    responses: componentResponses(),
    securitySchemes: { bearer: { type: 'http', scheme: 'bearer', description: 'Needed if the service has API keys.' } },
  };
  return { ...listed, components, paths };
}

/**
 * Serves the OpenAPI document, which is made when it is first asked for, and the page at `/docs`. Register it before
 * the routes: the document lists those that follow.
 */
export const docs = fp(async (app: FastifyInstance, { version, routines }: DocsOptions): Promise<void> => {
  const families = new Set(Array.from(routines.values(), ({ family }) => family));
  await app.register(swagger, {
    openapi: {
      openapi: '3.0.3',
      info: { title: 'numserve', version, description: DESCRIPTION, license: { name: 'MIT' } },
      tags: [
        ...[...families].map((name) => ({ name, description: FAMILIES[name]?.summary })),
        { name: 'pipeline', description: 'Several routines on one upload' },
        { name: 'jobs', description: 'Calls that outlast a request' },
        { name: 'service', description: 'Health, limits and metrics' },
      ],
    },
    transformObject: (given) =>
      described((given as { openapiObject: object }).openapiObject as Document, routines) as object,
  } satisfies FastifyDynamicSwaggerOptions);
  const document = (): Document => app.swagger() as object as Document;
  await app.register(page, { document, routines });
  app.get('/openapi.json', async () => document());
  app.get('/openapi-compact.json', async () => compactDocument(document()));
  app.get('/', (_, reply) => void reply.redirect('/docs'));
});
