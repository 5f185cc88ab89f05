/** Every name that a client may have taken from an OpenAPI document, by the operation or schema that has it. */
export function surfaceOf(document) {
  const resolve = (item) =>
    item.$ref
      ? item.$ref
          .split('/')
          .slice(1)
          .reduce((at, key) => at[key], document)
      : item;
  const withChoices = (name: string, schema) => [
    name,
    ...(schema.enum ?? []).map((choice) => `${name}=${choice}`.trim()),
  ];
  const surface: Record<string, string[]> = {};
  for (const [path, methods] of Object.entries(document.paths)) {
    for (const [method, { operationId, tags, parameters = [], requestBody, responses }] of Object.entries(methods)) {
      surface[`${method} ${path}`] = [
        `${tags[0]}.${operationId}`,
        ...parameters.map(resolve).map(({ name }) => `?${name}`),
        ...Object.keys(requestBody?.content ?? {}),
        ...Object.keys(responses),
      ];
    }
  }
  for (const [name, { schema }] of Object.entries(document.components.parameters))
    surface[`?${name}`] = withChoices(name, schema);
  for (const [name, { properties = {} }] of Object.entries(document.components.schemas))
    surface[name] = Object.entries(properties).flatMap(([key, schema]) => withChoices(key, schema));
  return surface;
}

/** What each request must hold. */
export function requiredOf(document) {
  const requests = Object.entries(document.components.schemas).filter(([name]) => name.endsWith('Request'));
  return Object.fromEntries(requests.map(([name, { required = [] }]) => [name, required]));
}

/** `stats.mean` for each export of a module, and of the namespaces in it. */
export function exportsOf(module: object): string[] {
  return Object.entries(module).flatMap(([name, value]) =>
    typeof value === 'object' ? Object.keys(value).map((inner) => `${name}.${inner}`) : name,
  );
}
