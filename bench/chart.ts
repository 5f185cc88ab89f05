import { short } from './report.js';

export interface Bar {
  readonly label: string;
  readonly ratio: number;
}

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [760, 310, 50, 56, 18];
const [WIN, LOSS] = ['#2a7ab9', '#d9730d'];

function text(x: number, y: number, anchor: string, content: string): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x.toFixed(1)}" y="${y}" text-anchor="${anchor}">${escaped}</text>`;
}

/** An SVG of ratios, the greatest first. The scale is logarithmic and bars start from 1, so a loss shows as plainly as a win. */
export function barChart(title: string, bars: readonly Bar[]): string {
  const logs = bars.map(({ ratio }) => Math.log2(ratio));
  const [least, most] = [Math.floor(Math.min(0, ...logs) - 0.3), Math.ceil(Math.max(1, ...logs))];
  const xOf = (ratio: number): number => LEFT + ((Math.log2(ratio) - least) / (most - least)) * (WIDTH - LEFT - RIGHT);
  const bottom = TOP + ROW * bars.length;
  const ticks = Array.from({ length: most - least + 1 }, (_, step) => 2 ** (least + step)).flatMap((ratio) => [
    `<path d="M${xOf(ratio).toFixed(1)} ${TOP - 4}V${bottom}" stroke="${ratio === 1 ? '#333' : '#ddd'}"/>`,
    text(xOf(ratio), TOP - 10, 'middle', `${ratio}`),
  ]);
  const rows = bars
    .toSorted((a, b) => b.ratio - a.ratio)
    .flatMap(({ label, ratio }, at) => {
      const [y, wins] = [TOP + ROW * at, ratio >= 1];
      return [
        text(LEFT - 10, y + 12, 'end', label),
        `<path d="M${xOf(1).toFixed(1)} ${y + 8}H${xOf(ratio).toFixed(1)}" stroke="${wins ? WIN : LOSS}" stroke-width="12"/>`,
        text(xOf(ratio) + (wins ? 4 : -4), y + 12, wins ? 'start' : 'end', short(ratio)),
      ];
    });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" role="img" width="${WIDTH}" viewBox="0 0 ${WIDTH} ${bottom + 10}" font-family="sans-serif" font-size="12">`,
    `<title>${title}</title>`,
    // Its own ground, since an image cannot know the colour of the page that shows it.
    '<rect width="100%" height="100%" rx="6" fill="#fff"/>',
    `<g font-size="15">${text(WIDTH / 2, 22, 'middle', title)}</g>`,
    ...ticks,
    ...rows,
    '</svg>\n',
  ].join('\n');
}
