// Recognises the plainest heads of HTTP/1.1. It judges none to be wrong: what it does not recognise goes to Node's parser.
import { type IncomingHttpHeaders, maxHeaderSize } from 'node:http';

/** Too few for the 2000 headers at which Node stops counting. */
export const MOST_HEAD_BYTES = Math.min(4096, maxHeaderSize);

/** One space between parts, CRLF after lines, and printable ASCII alone: no two parsers can differ over such a head. */
const PLAIN_HEAD = /^POST \/[\w/%?&=.,+~:;*-]* HTTP\/1\.1\r\n(?:[\w-]+: [!-~][ -~]*(?<! )\r\n)*\r\n/;
const URL_START = 'POST '.length;
const AFTER_URL = ' HTTP/1.1\r\n'.length;

/** The headers that the routes read. */
const READ = new Set([
  'accept',
  'authorization',
  'connection',
  'content-encoding',
  'content-length',
  'content-type',
  'x-request-id',
]);
/** The others to which Node gives a meaning. */
const FOR_NODE = new Set(['expect', 'proxy-connection', 'transfer-encoding', 'upgrade']);

export interface Head {
  readonly url: string;
  /** Only those that the routes read. */
  readonly headers: IncomingHttpHeaders;
  readonly bodyStart: number;
  readonly bodyLength: number;
}

/** The head that `bytes` begin with, if it is a whole and plain POST, with one declared length, that keeps its connection. */
export function readHead(bytes: Buffer): Head | undefined {
  const text = PLAIN_HEAD.exec(bytes.toString('latin1', 0, MOST_HEAD_BYTES))?.[0];
  if (!text) return undefined;
  const urlEnd = text.indexOf(' ', URL_START);
  const headers: IncomingHttpHeaders = {};
  for (let start = urlEnd + AFTER_URL; start < text.length - 2; ) {
    const colon = text.indexOf(':', start);
    const end = text.indexOf('\r', colon);
    const name = text.slice(start, colon).toLowerCase();
    if (READ.has(name)) {
      if (headers[name] !== undefined) return undefined;
      headers[name] = text.slice(colon + 2, end);
    } else if (FOR_NODE.has(name)) {
      return undefined;
    }
    start = end + 2;
  }
  const { connection, 'content-length': length = '' } = headers;
  if (!/^[1-9]\d*$/.test(length) || (connection && connection.toLowerCase() !== 'keep-alive')) return undefined;
  return { url: text.slice(URL_START, urlEnd), headers, bodyStart: text.length, bodyLength: Number(length) };
}
