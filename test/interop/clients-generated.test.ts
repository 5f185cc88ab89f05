// Clients from OpenAPI Generator, unedited: those of today's document, and those of the first release's.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { lacks, lacksCommand, ROOT } from '../helpers/environment.js';
import { output, pythonWith, scratchFolder } from '../helpers/programs.js';
import { useService } from '../helpers/service.js';

/** `.ci/run` installs it here. */
const GENERATOR = `${ROOT}/.cache/tools/node_modules/@openapitools/openapi-generator-cli/bin/openapi-generator.jar`;
/** Debian's libraries, so that the tests download nothing. */
const GO_LIBRARIES = '/usr/share/gocode';
const JARS = ['jackson-core', 'jackson-databind', 'jackson-annotations', 'jsr305', 'geronimo-annotation-1.3-spec'].map(
  (name) => `/usr/share/java/${name}.jar`,
);
const MODULE = 'extends com.fasterxml.jackson.databind.module.SimpleModule {}';
/** For the classes that Debian lacks. */
const STAND_INS = {
  'io.swagger.annotations.ApiModel': '@interface ApiModel { String description(); }',
  'io.swagger.annotations.ApiModelProperty':
    '@interface ApiModelProperty { String value(); String example() default ""; boolean required() default false; }',
  'com.fasterxml.jackson.datatype.jsr310.JavaTimeModule': `class JavaTimeModule ${MODULE}`,
  'org.openapitools.jackson.nullable.JsonNullableModule': `class JsonNullableModule ${MODULE}`,
};
const BRIEF_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];
const ONLY_CODE = ['apiTests', 'modelTests', 'apiDocs', 'modelDocs'].map((part) => `-D${part}=false`);
const RELEASED = '0.1.0';

const withHttp = pythonWith('urllib3, six, certifi, dateutil');
const lacksGenerator = lacksCommand('java', '-version') || lacks('OpenAPI Generator', existsSync(GENERATOR));
const lacksGo =
  lacksCommand('go', 'version') || lacks("Go's oauth2", existsSync(`${GO_LIBRARIES}/src/golang.org/x/oauth2`));
const lacksJava = lacksCommand('javac', '-version') || lacks("Java's libraries", JARS.every(existsSync));

describe.skipIf(lacksGenerator)('a generated client', { timeout: 600_000 }, () => {
  const service = useService({ 'api-keys': 'secret' });
  const environment = () => ({ NUMSERVE_URL: service.url, NUMSERVE_KEY: 'secret' });

  /** `document` is a route of the service, or the release. */
  async function generate(document: string, folder: string, options: string) {
    const file = `${scratchFolder()}/document.json`;
    const released = () => gunzipSync(readFileSync(`${import.meta.dirname}/clients-${RELEASED}.json.gz`));
    writeFileSync(file, document === RELEASED ? released() : (await service.api.get(document)).text);
    const command = ['-jar', GENERATOR, 'generate', '-i', file, '-o', folder, ...options.split(' ')];
    await output('java', [...BRIEF_JVM, ...ONLY_CODE, ...command]);
  }

  it.skipIf(lacks('Python with what its client needs', !!withHttp)).each(['/openapi.json', RELEASED])(
    'in Python, from %s',
    async (document) => {
      const folder = scratchFolder();
      await generate(document, folder, '-g python --package-name numserve_client');
      const env = { ...environment(), PYTHONPATH: folder };
      expect((await output(withHttp, ['-B', 'examples/python/generated_client.py'], { env })).split('\n')).toEqual([
        "variance [19.0, None] {'1': 'NaN'}",
        "sorted [7.0, None] {'1': '9007199254740993'} [2.0, 1.0]",
        'pinv [-0.5j, 0j, 0j, (0.25+0j)]',
        'error 400 LINALG_VALUE_ERROR',
        '',
      ]);
    },
  );

  it.skipIf(lacksGo).each(['/openapi.json', RELEASED])('in Go, from %s', async (document) => {
    const folder = scratchFolder();
    const cwd = `${folder}/src/example`;
    for (const file of ['main.go', 'special.go']) cpSync(`${ROOT}/examples/go/${file}`, `${cwd}/${file}`);
    await generate(document, `${cwd}/numserve`, '-g go-experimental --package-name numserve');
    const env = {
      ...environment(),
      GO111MODULE: 'off',
      GOPATH: `${folder}:${GO_LIBRARIES}`,
      GOCACHE: `${ROOT}/.cache/go`,
    };
    expect(await output('go', ['run', '-gcflags=example/...=-N -l', '.'], { env, cwd })).toBe(
      'variance [19 NaN]\nsorted [-Inf 0 +Inf]\nerror LINALG_ERROR singular matrix\n',
    );
  });

  it.skipIf(lacksJava).each(['/openapi-compact.json', RELEASED])('in Java, from %s', async (document) => {
    const folder = scratchFolder();
    const sources = `${folder}/src/main/java`;
    const packages = '--invoker-package numserve --api-package numserve.api --model-package numserve.model';
    await generate(document, folder, `-g java --library native ${packages}`);
    for (const [name, code] of Object.entries(STAND_INS)) {
      const file = `${sources}/${name.replaceAll('.', '/')}.java`;
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, `package ${name.replace(/\.\w+$/, '')}; public ${code}`);
    }
    // The release's methods take each query parameter by position.
    const example = readFileSync(`${ROOT}/examples/java/Example.java`, 'utf8');
    const positional = example
      .replace('.dim(2))', `.dim(2)${', null'.repeat(21)})`)
      .replace('.a(singular))', `.a(singular)${', null'.repeat(18)})`);
    writeFileSync(`${sources}/Example.java`, document === RELEASED ? positional : example);
    const all = readdirSync(sources, { recursive: true }).filter((file) => file.endsWith('.java'));
    const path = ['-cp', [...JARS, '.'].join(':')];
    const files = document === RELEASED ? ['Example.java'] : all;
    await output('javac', [...BRIEF_JVM.map((flag) => `-J${flag}`), '-encoding', 'UTF-8', ...path, ...files], {
      cwd: sources,
    });
    expect(await output('java', [...BRIEF_JVM, ...path, 'Example'], { env: environment(), cwd: sources })).toBe(
      'variance [19.0, NaN]\nerror LINALG_ERROR singular matrix\n',
    );
  });
});
