import { descriptionOf, isRequired, optionSchema } from '../../routes/openapi/components.js';
import { replyTo, SHOWN_DIGITS } from '../../routes/openapi/examples.js';
import type { Routine } from '../../schemas/routine.js';
import { FAMILIES } from '../../schemas/routines/families.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import type { JsonSchema } from '../../schemas/signature.js';

function typeOf({ type, enum: choices, items }: JsonSchema): string {
  if (choices) return choices.map((choice) => `\`${choice}\``).join(', ');
  return type === 'array' ? `list of ${typeOf(items as JsonSchema)}s` : String(type);
}

export function table(head: string[], rows: string[][]): string {
  return [head, head.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
}

function section(routine: Routine): string {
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
    `\`\`\`sh\n${call}\n# ${JSON.stringify(replyTo(routine.id, routine.example))}\n\`\`\``,
  ].join('\n\n');
}

export function referencePage(family: string): string {
  const routines = [...ROUTINES.values()].filter((routine) => routine.family === family);
  const { title, rules } = FAMILIES[family];
  const blocks = [
    '<!-- Generated from schemas/routines by `npm run generate`. -->',
    `# ${title}`,
    routines.map(({ name }) => `[${name}](#${name})`).join(' · '),
    `${rules} The replies below are rounded to ${SHOWN_DIGITS} digits.`,
    ...routines.map(section),
  ];
  return `${blocks.join('\n\n')}\n`;
}
