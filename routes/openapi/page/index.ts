import swagger, { type StaticDocumentSpec } from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import Fastify, { type FastifyInstance } from 'fastify';
import type { Routine } from '../../../schemas/routine.js';
import type { Document } from '../document.js';
import { pageDocument } from './document.js';
import { pagePlugin } from './plugin.js';
import { STYLE } from './style.js';

/** An app that serves Swagger UI at `/docs`. It never listens. */
export async function createPage(document: Document, routines: ReadonlyMap<string, Routine>): Promise<FastifyInstance> {
  const app = Fastify();
  const specification = { document: pageDocument(document, routines) } as object as StaticDocumentSpec;
  await app.register(swagger, { mode: 'static', specification });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: true,
    // The default policy would send the page's own requests to https, where a plain deployment has nothing.
    transformStaticCSP: (policy) =>
      policy.replace(/upgrade-insecure-requests;?/, '').replace(/style-src[^;]*/, "style-src 'self' 'unsafe-inline'"),
    uiConfig: {
      layout: 'BaseLayout',
      plugins: [pagePlugin],
      tryItOutEnabled: true,
      deepLinking: true,
      defaultModelsExpandDepth: -1,
      validatorUrl: null,
    },
    theme: { title: 'numserve', css: [{ filename: 'numserve.css', content: STYLE }] },
  });
  return app;
}
