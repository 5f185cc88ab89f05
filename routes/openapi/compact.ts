import { JSON_TYPE } from '../../workers/job/media-types.js';
import { type Document, mapOperations, type Parameter } from './document.js';

/**
 * The document for calls in JSON alone, whose options all go in the body. A generated method then takes one request,
 * in any language, and keeps its signature when the service gains an option.
 */
export function compactDocument(document: Document): Document {
  const paths = mapOperations(document, ({ 'x-group-parameters': _, ...operation }) => {
    const { requestBody, parameters = [] } = operation;
    if (!requestBody) return operation;
    return {
      ...operation,
      parameters: parameters.filter((one): one is Parameter => 'in' in one && (one.in !== 'query' || !!one.required)),
      requestBody: { ...requestBody, content: { [JSON_TYPE]: requestBody.content[JSON_TYPE] } },
    };
  });
  return { ...document, paths, components: { ...document.components, parameters: undefined } };
}
