import type { FastifyInstance } from 'fastify';
import { docs } from './index.js';

export async function addDocs(app: FastifyInstance, version: string): Promise<void> {
  await app.register(docs, { version });
}
