// This runs in the browser. Its text is sent there, so it can use nothing from outside itself.

type Props = Record<string, unknown>;
type Component = (props: Props) => unknown;

interface System {
  readonly React: { createElement(type: unknown, props?: Props | null, ...children: unknown[]): unknown };
  readonly fn: { getSampleSchema(...args: unknown[]): unknown };
}

/** A plugin of Swagger UI: a row of numbers takes one line, and a box shows the options that are seldom needed. */
export function pagePlugin({ React: { createElement: element }, fn: { getSampleSchema } }: System): object {
  // An inner list or object of single values, as it is indented. A string in JSON holds no line end.
  const innermost = /(?<= )([[{])\n((?:[^\n]*[^\n[\]{},],?\n)+) +([\]}])/g;
  const joined = (_: string, open: string, items: string, close: string): string =>
    open + items.trim().replace(/\n */g, ' ') + close;
  const compact = (text: unknown): unknown =>
    typeof text === 'string' && /^[[{]\n/.test(text) ? text.replace(innermost, joined) : text;
  // Indenting a reply would round its integers to doubles.
  const exact = (props: Props): Props =>
    /[[:,]-?\d{16,}[,\]}]/.test(`${props.content}`) && /json/.test(`${props.contentType}`)
      ? { ...props, contentType: 'text/plain' }
      : props;
  const moreOptions = element(
    'label',
    { className: 'more-options' },
    element('input', { type: 'checkbox' }),
    ' More options',
  );
  return {
    fn: { getSampleSchema: (...args: unknown[]): unknown => compact(getSampleSchema(...args)) },
    wrapComponents: {
      HighlightCode: (original: Component) => (props: Props) => element(original, props, compact(props.children)),
      responseBody: (original: Component) => (props: Props) => element(original, exact(props)),
      parameters: (original: Component) => (props: Props) =>
        element('div', null, element(original, props), moreOptions),
    },
  };
}
