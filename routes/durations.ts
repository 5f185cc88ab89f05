import type { Metric, MetricValueWithName, Registry } from 'prom-client';

const SECONDS = [0.0001, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, Infinity];

type Sample = MetricValueWithName<string>;

/** One series of a histogram. */
export class Durations {
  private readonly counts = new Float64Array(SECONDS.length);
  private sum = 0;

  constructor(private readonly labels: Readonly<Record<string, string>>) {}

  observe(seconds: number): void {
    let bucket = 0;
    while (seconds > SECONDS[bucket]) bucket++;
    this.counts[bucket]++;
    this.sum += seconds;
  }

  clear(): void {
    this.counts.fill(0);
    this.sum = 0;
  }

  samples(name: string): Sample[] {
    const { labels } = this;
    let count = 0;
    const buckets = SECONDS.map((bound, at) => {
      count += this.counts[at];
      return {
        metricName: `${name}_bucket`,
        labels: { le: bound === Infinity ? '+Inf' : bound, ...labels },
        value: count,
      };
    });
    return [
      ...buckets,
      { metricName: `${name}_sum`, labels, value: this.sum },
      { metricName: `${name}_count`, labels, value: count },
    ];
  }
}

/** prom-client's own histogram checks and hashes the labels at each observation, which a tiny request would notice. */
export function registerHistogram(
  registry: Registry,
  name: string,
  help: string,
  series: () => Iterable<Durations>,
): void {
  const metric = { name, help, type: 'histogram', aggregator: 'sum' };
  const get = (): unknown => ({ ...metric, values: [...series()].flatMap((durations) => durations.samples(name)) });
  // A registry only ever calls `get`, though its types ask for one of its four classes.
  registry.registerMetric({ ...metric, get } as unknown as Metric);
}
