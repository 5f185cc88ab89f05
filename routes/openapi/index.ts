import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import fp from 'fastify-plugin';
import type { Routine } from '../../schemas/routine.js';
import { compactDocument } from './compact.js';
import { describeService } from './describe.js';
import type { Document } from './document.js';

const PAGE_HEADERS = ['content-type', 'content-security-policy', 'cache-control', 'etag', 'last-modified', 'location'];

export interface DocsOptions {
  readonly version: string;
  /** By id. */
  readonly routines: ReadonlyMap<string, Routine>;
}

/** Serves the OpenAPI document, and the page at `/docs`. Each is made when it is first asked for. */
export const docs = fp(async (app: FastifyInstance, { version, routines }: DocsOptions): Promise<void> => {
  let made: Document | undefined;
  let page: Promise<FastifyInstance> | undefined;
  const document = (): Document => {
    made ??= describeService(version, [...routines.values()]);
    return made;
  };

  // Swagger's plugins would add a tenth to the start, and none can be registered after it. So they get an app of their own.
  const servePage = async (request: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    page ??= import('./page/index.js').then(({ createPage }) => createPage(document(), routines));
    const known = request.headers['if-none-match'];
    const found = await (await page).inject({ url: request.url, headers: known ? { 'if-none-match': known } : {} });
    if (found.statusCode >= 400) {
      reply.callNotFound();
      return reply;
    }
    for (const name of PAGE_HEADERS) if (found.headers[name]) reply.header(name, found.headers[name]);
    return reply.code(found.statusCode).send(found.rawPayload);
  };

  app.decorate('swagger', document as FastifyInstance['swagger'] & typeof document);
  app.get('/openapi.json', async () => document());
  app.get('/openapi-compact.json', async () => compactDocument(document()));
  app.get('/docs', servePage);
  app.get('/docs/*', servePage);
  app.get('/', (_, reply) => void reply.redirect('/docs'));
});
