import { descriptionOf, isRequired, optionSchema } from '../../routes/openapi/components.js';
import type { Routine } from '../../schemas/routine.js';
import { FAMILIES } from '../../schemas/routines/families.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import type { JsonSchema } from '../../schemas/signature.js';
import { BufferPool } from '../../src/array/buffer-pool.js';
import { embeddedBackend } from '../../src/linalg/backend/embedded/embedded-backend.js';
import { runJob } from '../../workers/job/run.js';

const LIMITS = { maxBodyBytes: 1e6, maxResultBytes: 1e6, maxFlops: 1e9 };
const SHOWN_DIGITS = 6;

function typeOf({ type, enum: choices, items }: JsonSchema): string {
  if (choices) return choices.map((choice) => `\`${choice}\``).join(', ');
  return type === 'array' ? `list of ${typeOf(items as JsonSchema)}s` : String(type);
}

function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
}

async function replyTo({ id, example }: Routine): Promise<string> {
  const job = { route: id, query: {}, gzipped: false, body: Buffer.from(JSON.stringify(example)) };
  const outcome = await runJob(job, { backend: embeddedBackend, limits: LIMITS, pool: new BufferPool(0) });
  if ('failure' in outcome) throw new Error(`the example of ${id} fails: ${outcome.failure.message}`);
  const reply = JSON.parse(Buffer.concat(outcome.answer.pieces).toString());
  return JSON.stringify(reply, (_, value) =>
    typeof value === 'number' ? Number(value.toPrecision(SHOWN_DIGITS)) : value,
  );
}

async function section(routine: Routine): Promise<string> {
  const argumentRows = Object.entries(routine.arguments).map(([name, schema]) => {
    const option = routine.options.get(name);
    const described = option && optionSchema(option);
    const type = (described ? typeOf(described) : 'array') + (isRequired(schema) ? ', required' : '');
    return [`\`${name}\``, type, described?.description ?? descriptionOf(schema)];
  });
  const call = `curl localhost:3000/v1/${routine.id} -d '${JSON.stringify(routine.example)}'`;
  return [
    `## ${routine.name}`,
    `${routine.summary}. ${routine.description}`,
    table(['argument', 'type', 'meaning'], argumentRows),
    table(
      ['output', 'meaning'],
      Object.entries(routine.outputs).map(([name, text]) => [`\`${name}\``, text]),
    ),
    `\`\`\`sh\n${call}\n# ${await replyTo(routine)}\n\`\`\``,
  ].join('\n\n');
}

export async function referencePage(family: string): Promise<string> {
  const routines = [...ROUTINES.values()].filter((routine) => routine.family === family);
  const { title, rules } = FAMILIES[family];
  const blocks = [
    '<!-- Generated from schemas/routines by `npm run generate`. -->',
    `# ${title}`,
    routines.map(({ name }) => `[${name}](#${name})`).join(' · '),
    `${rules} The replies below are rounded to ${SHOWN_DIGITS} digits.`,
    ...(await Promise.all(routines.map(section))),
  ];
  return `${blocks.join('\n\n')}\n`;
}
