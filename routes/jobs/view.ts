import type { JobView } from '../../schemas/jobs.js';
import type { JobFailure, JobRecord } from '../../workers/queue/queue.js';
import { problemOf, type Refusal, refusalOf } from '../problems/problem.js';

function timeOf(ms: number | undefined): string | null {
  return ms === undefined ? null : new Date(ms).toISOString();
}

export function statusOf({ startedAt, ending }: Pick<JobRecord, 'startedAt' | 'ending'>): JobView['status'] {
  if (ending) return 'failure' in ending ? 'failed' : 'succeeded';
  return startedAt === undefined ? 'queued' : 'running';
}

/** What the direct call would have been refused with. It is no new refusal, so the metrics get no cause. */
export function refusalOfJob({ request }: JobRecord, failure: JobFailure): Refusal {
  return { ...refusalOf(failure), cause: undefined, whereAt: failure.whereAt ?? request.route.split('/').at(-1) };
}

export function viewOf(record: JobRecord): JobView {
  const { id, request, ending } = record;
  const status = statusOf(record);
  return {
    id,
    routine: request.route,
    status,
    created_at: new Date(record.createdAt).toISOString(),
    started_at: timeOf(record.startedAt),
    finished_at: timeOf(record.finishedAt),
    expires_at: timeOf(record.expiresAt),
    progress: status === 'succeeded' ? 1 : record.progress,
    error: ending && 'failure' in ending ? problemOf(refusalOfJob(record, ending.failure), request.requestId) : null,
  };
}
