// This runs in the browser. Its text is sent there, so it can use nothing from outside itself.

type Props = Record<string, unknown>;
type Component = (props: Props) => unknown;

interface System {
  readonly React: { createElement(type: unknown, props?: Props | null, ...children: unknown[]): unknown };
  readonly fn: { getSampleSchema(...args: unknown[]): unknown };
}

/** A plugin of Swagger UI: a row of numbers takes one line, and a box shows the options that are seldom needed. */
export function pagePlugin({ React: { createElement: element }, fn: { getSampleSchema } }: System): object {
  // A string in JSON holds no line end, so none is changed.
  const compact = (text: unknown): unknown =>
    typeof text === 'string' && /^[[{]\n/.test(text)
      ? text.replace(
          /\[\n((?:[^\n]*[^\n[\]{},],?\n)+) *\]/g,
          (_, items: string) => `[${items.trim().replace(/\n */g, ' ')}]`,
        )
      : text;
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
      parameters: (original: Component) => (props: Props) =>
        element('div', null, element(original, props), moreOptions),
    },
  };
}
