import swagger, { type FastifyDynamicSwaggerOptions } from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import fp from 'fastify-plugin';
import { READ_OPTIONS } from '../../schemas/request-options.js';
import type { Routine } from '../../schemas/routine.js';
import { FAMILIES } from '../../schemas/routines/families.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import { componentSchemas } from './components.js';
import { componentParameters, componentResponses, operationFor } from './operations.js';

type Document = NonNullable<FastifyDynamicSwaggerOptions['openapi']>;

const DESCRIPTION = `The numeric routines of the Fortran standard library, over HTTP.

Arrays travel in the body: as JSON, or as a \`.npy\`, \`.npz\`, table, raw or Fortran file, or as the parts of a \`multipart/form-data\` form. Options travel in the JSON body or in the query. The schemas give the typed JSON form; plain nested lists are accepted wherever an array is.`;

/** The options for reading files would bury each routine's own, so the page shows them only for a body that is not JSON. */
const STYLE = `.opblock-section:has(.body-param-content-type option[value="application/json"]:checked)
:is(${[...READ_OPTIONS.keys()].map((name) => `tr[data-param-name="${name}"]`).join(', ')}) { display: none }`;

export interface DocsOptions {
  readonly version: string;
  /** By id. The built-in ones by default. */
  readonly routines?: ReadonlyMap<string, Routine>;
}

/** Serves `/openapi.json` and the page at `/docs`. Register it before the routes: the document lists those that follow. */
export const docs = fp(async (app: FastifyInstance, { version, routines = ROUTINES }: DocsOptions): Promise<void> => {
  const families = new Set(Array.from(routines.values(), ({ family }) => family));
  await app.register(swagger, {
    openapi: {
      openapi: '3.0.3',
      info: { title: 'numserve', version, description: DESCRIPTION, license: { name: 'MIT' } },
      tags: [
        ...[...families].map((name) => ({ name, description: FAMILIES[name]?.summary })),
        { name: 'pipeline', description: 'Several routines on one upload' },
        { name: 'service', description: 'Health, limits and metrics' },
      ],
    },
    // The routes carry no schemas for Fastify to compile, since workers do the checking; these come from the declarations.
    transformObject(given): Document {
      const document = (given as { openapiObject: Document }).openapiObject;
      const paths = Object.entries(document.paths ?? {}).flatMap(([url, methods]) => {
        const operation = operationFor(url, routines);
        return operation ? [[url, { [Object.keys(methods ?? {})[0]]: operation }]] : [];
      });
      const securitySchemes = {
        bearer: { type: 'http', scheme: 'bearer', description: 'Needed if the service has API keys.' },
      };
      const components = {
        schemas: componentSchemas(routines.values()),
        parameters: componentParameters(),
        responses: componentResponses(),
        securitySchemes,
      };
      return { ...document, components, paths: Object.fromEntries(paths) } as Document;
    },
  });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: true,
    // The default policy would send the page's own requests to https, where a plain deployment has nothing.
    transformStaticCSP: (policy) =>
      policy.replace(/upgrade-insecure-requests;?/, '').replace(/style-src[^;]*/, "style-src 'self' 'unsafe-inline'"),
    uiConfig: {
      layout: 'BaseLayout',
      tryItOutEnabled: true,
      deepLinking: true,
      defaultModelsExpandDepth: 0,
      validatorUrl: null,
    },
    theme: { title: 'numserve', css: [{ filename: 'numserve.css', content: STYLE }] },
  });
  app.get('/openapi.json', (_, reply) => void reply.send(app.swagger()));
  app.get('/', (_, reply) => void reply.redirect('/docs'));
});
