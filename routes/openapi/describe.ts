import { PIPELINE } from '../../schemas/pipeline.js';
import type { Routine } from '../../schemas/routine.js';
import { FAMILIES } from '../../schemas/routines/families.js';
import { componentSchemas } from './components.js';
import type { Document, Operation } from './document.js';
import { routineOperation } from './routine-operations.js';
import { jobOperations, statusOperations } from './service-operations.js';
import { componentParameters, componentResponses } from './shared.js';

const DESCRIPTION = `The numeric routines of the Fortran standard library, over HTTP.

Arrays travel in the body: as JSON, as a file, or as the parts of a \`multipart/form-data\` form. Options travel in the JSON body or in the query. The schemas give the typed JSON form; plain nested lists are accepted wherever an array is.`;

/** The routes carry no schemas for Fastify to compile, since workers do the checking; these come from the declarations. */
export function describeService(version: string, routines: readonly Routine[]): Document {
  const operations = [
    ...Object.entries(statusOperations()),
    ...[...routines, undefined].map(
      (routine) => [`post /v1/${(routine ?? PIPELINE).id}`, routineOperation(routine)] as const,
    ),
    ...Object.entries(jobOperations()),
  ];
  const paths: Record<string, Record<string, Operation>> = {};
  for (const [route, operation] of operations) {
    const [method, url] = route.split(' ');
    paths[url] = { ...paths[url], [method]: operation };
  }
  const families = new Set(routines.map(({ family }) => family));
  return {
    openapi: '3.0.3',
    info: { title: 'numserve', version, description: DESCRIPTION, license: { name: 'MIT' } },
    components: {
      schemas: componentSchemas(routines),
      parameters: componentParameters(),
      responses: componentResponses(),
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer', description: 'Needed if the service has API keys.' },
      },
    },
    paths,
    tags: [
      ...[...families].map((name) => ({ name, description: FAMILIES[name]?.summary })),
      { name: 'pipeline', description: 'Several routines on one upload' },
      { name: 'jobs', description: 'Calls that outlast a request' },
      { name: 'service', description: 'Health, limits and metrics' },
    ],
  };
}
