import { readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { ROUTINES } from '../../schemas/routines/index.js';
import { generatedFiles } from '../../scripts/generate/files.js';
import { FORMATS, REPLIES } from '../../src/formats/formats.js';
import { ROOT } from '../helpers/environment.js';
import { expectProblem, startService, useService } from '../helpers/service.js';

const service = useService();
const generated = await generatedFiles();
const text = generated.get('openapi/openapi.json');
const document = JSON.parse(text);
const operations = Object.entries(document.paths)
  .filter(([path, { post }]) => post && path !== '/v1/jobs')
  .map(([path, { post }]) => ({ path, ...post }));
const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(document, 'api');
const faultsOf = ({ $ref }, value) => (ajv.validate(`api${$ref}`, value) ? [] : ajv.errors);

it('the committed document and reference are current; `npm run generate` makes them so', async () => {
  for (const [path, text] of generated) expect(readFileSync(`${ROOT}/${path}`, 'utf8') === text, path).toBe(true);
  await service.api.get('/openapi.json').expect(200, document);
});

it('is valid OpenAPI 3.0.3, of the kind that generators like', async () => {
  expect([document.openapi, await new Validator().validate(document)]).toEqual(['3.0.3', { valid: true }]);
  expect(text).not.toMatch(/"(oneOf|anyOf|allOf)"/);
  expect(text.match(/"format": "double"/g)).toHaveLength(text.match(/"type": "number"/g).length);
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(ROUTINES.size + 1);
});

it.each(operations)(
  '$path answers its example, and a wrong request, as the document says',
  async ({ path, requestBody, responses }) => {
    const [[type, { schema, example }]] = Object.entries(requestBody.content);
    expect([type, faultsOf(schema, example)]).toEqual(['application/json', []]);
    const { body } = await service.api.post(path).send(example).expect(200);
    const replySchema = responses[200].content[type].schema;
    expect(faultsOf(replySchema, body)).toEqual([]);
    expect(Object.keys(responses[200].content[type].example)).toEqual(Object.keys(body));
    const { properties } = document.components.schemas[replySchema.$ref.split('/').at(-1)];
    expect(Object.keys(properties ?? body)).toEqual(expect.arrayContaining(Object.keys(body)));
    const problem =
      document.components.responses[responses[400].$ref.split('/').at(-1)].content['application/problem+json'];
    expect(faultsOf(problem.schema, (await service.api.post(path).send({}).expect(400)).body)).toEqual([]);
  },
);

it.each(['/v1/info', '/healthz', '/readyz'])('%s answers as the document says', async (path) => {
  expect(
    faultsOf(
      document.paths[path].get.responses[200].content['application/json'].schema,
      (await service.api.get(path)).body,
    ),
  ).toEqual([]);
});

it('offers every format, and a file for each array', () => {
  for (const { id, arrays } of ROUTINES.values()) {
    const { content } = document.paths[`/v1/${id}`].post.requestBody;
    expect(Object.keys(content)).toEqual(expect.arrayContaining(FORMATS.flatMap(({ mediaTypes }) => mediaTypes)));
    expect(Object.keys(content['multipart/form-data'].schema.properties)).toEqual([...arrays.keys()]);
  }
  expect(document.components.parameters.format.schema.enum).toEqual([...REPLIES.keys()]);
});

it('describes a job from its start to its end, and one that fails', async () => {
  const { paths } = document;
  const jsonOf = ({ responses }, status) => responses[status].content['application/json'];
  const { post } = paths['/v1/jobs'];
  const submit = (body) => service.json(`jobs?routine=${post.parameters[0].example}`, body).expect(202);
  const { body: job, headers } = await submit(post.requestBody.content['application/json'].example);
  const { schema, example } = jsonOf(post, 202);
  const failed = (await service.api.get(`${(await submit({ a: [[0]] })).headers.location}?wait=30`)).body;
  expect(failed.error.status).toBe(422);
  for (const view of [job, example, failed, jsonOf(paths['/v1/jobs/{id}'].get, 200).example])
    expect(faultsOf(schema, view)).toEqual([]);
  const result = jsonOf(paths['/v1/jobs/{id}/result'].get, 200);
  await service.api.get(`${headers.location}/result?wait=30`).expect(200, result.example);
  expect(paths['/v1/jobs/{id}'].delete.responses).toHaveProperty(
    `${(await service.api.delete(headers.location)).status}`,
  );
});

it("has an operator's own routines, and stays valid in each of its forms", async () => {
  const { api } = await startService({ routines: 'examples/own-routine/routines.js' });
  for (const route of ['/openapi.json', '/openapi-compact.json', '/docs/json']) {
    const { body } = await api.get(route).expect(200);
    expect(await new Validator().validate(body), route).toEqual({ valid: true });
    expect(body.paths['/v1/custom/rms'].post.operationId).toBe('custom_rms');
  }
});

it('the compact document has no query parameter that a body could hold', async () => {
  const { paths, components } = (await service.api.get('/openapi-compact.json')).body;
  expect(paths['/v1/stats/var'].post.parameters).toEqual([]);
  expect(Object.keys(components.schemas.VarRequest.properties)).toEqual(expect.arrayContaining(['dim', 'outputs']));
  expect(paths['/v1/jobs'].post.parameters.map(({ name }) => name)).toEqual(['routine', 'Idempotency-Key']);
});

it("each of the page's examples succeeds as it is filled in, with its options out of the body", async () => {
  const { paths } = (await service.api.get('/docs/json')).body;
  for (const { path } of operations) {
    const { parameters, requestBody, responses } = paths[path].post;
    const query = Object.fromEntries(parameters.map(({ name, example }) => [name, example]));
    const { example } = requestBody.content['application/json'];
    for (const name of ROUTINES.get(path.slice('/v1/'.length))?.options.keys() ?? [])
      expect(example, path).not.toHaveProperty(name);
    const { body } = await service.api.post(path).query(query).send(example).expect(200);
    expect(Object.keys(body), path).toEqual(Object.keys(responses[200].content['application/json'].example));
  }
});

it("serves the page's files with their policy, lets a browser keep them, and serves nothing else", async () => {
  const { api } = service;
  await api
    .get('/docs')
    .expect(200, /swagger-ui/)
    .expect('content-security-policy', /default-src 'self'/);
  const { headers } = await api
    .get('/docs/static/swagger-ui.css')
    .expect(200)
    .expect('content-type', /text\/css/);
  await api.get('/docs/static/swagger-ui.css').set('if-none-match', headers.etag).expect(304);
  for (const path of ['/docs/nothing', '/docs/static/..%2fpackage.json']) expectProblem(await api.get(path), 404);
});
