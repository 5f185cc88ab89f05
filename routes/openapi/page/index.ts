import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import fp from 'fastify-plugin';
import type { Routine } from '../../../schemas/routine.js';
import type { Document } from '../document.js';
import { pageDocument } from './document.js';
import { pagePlugin } from './plugin.js';
import { STYLE } from './style.js';

export interface PageOptions {
  document(): Document;
  readonly routines: ReadonlyMap<string, Routine>;
}

/** Swagger UI, at `/docs`. */
export const page = fp(async (app: FastifyInstance, { document, routines }: PageOptions): Promise<void> => {
  let shown: Document | undefined;
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: true,
    // The default policy would send the page's own requests to https, where a plain deployment has nothing.
    transformStaticCSP: (policy) =>
      policy.replace(/upgrade-insecure-requests;?/, '').replace(/style-src[^;]*/, "style-src 'self' 'unsafe-inline'"),
    transformSpecificationClone: false,
    transformSpecification(): Document {
      shown ??= pageDocument(document(), routines);
      return shown;
    },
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
});
