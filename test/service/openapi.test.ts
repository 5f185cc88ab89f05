import { readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv } from 'ajv';
import { expect, it } from 'vitest';
import { ROUTINES } from '../../schemas/routines/index.js';
import { generatedFiles } from '../../scripts/generate/files.js';
import { ROOT } from '../helpers/environment.js';
import { useService } from '../helpers/service.js';

const service = useService();
const text = readFileSync(`${ROOT}/openapi/openapi.json`, 'utf8');
const document = JSON.parse(text);
const operations = Object.entries(document.paths)
  .filter(([, { post }]) => post)
  .map(([path, { post }]) => ({ path, ...post }));
const ajv = new Ajv({ strict: false, validateFormats: false }).addSchema(document, 'api');
const faultsOf = ({ $ref }, value) => (ajv.validate(`api${$ref}`, value) ? [] : ajv.errors);

it('the committed document and reference are current; `npm run generate` makes them so', async () => {
  for (const [path, generated] of await generatedFiles())
    expect(readFileSync(`${ROOT}/${path}`, 'utf8'), path).toBe(generated);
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
