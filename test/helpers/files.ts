// Files built here by hand, so that a reader is not tested only against its own writer.

export function npyFile(descr: string, shape: string, data: Uint8Array, columnMajor = false) {
  const header =
    `{'descr': '${descr}', 'fortran_order': ${columnMajor ? 'True' : 'False'}, 'shape': ${shape}, }`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, 'latin1'), data]);
}

/** Sequential records of doubles, split into subrecords of `longest` bytes. */
export function recordFile(records: number[][], { markerBytes = 4, bigEndian = false, longest = Infinity } = {}) {
  const marker = (length: number) => {
    const bytes = Buffer.from(BigInt64Array.of(BigInt(length)).buffer).subarray(0, markerBytes);
    return bigEndian ? bytes.reverse() : bytes;
  };
  const pieces = records.flatMap((values) => {
    const bytes = Buffer.from(Float64Array.from(values).buffer);
    if (bigEndian) bytes.swap64();
    const parts = [];
    for (let at = 0; at === 0 || at < bytes.length; at += longest) {
      const part = bytes.subarray(at, at + longest);
      parts.push(
        marker(at + longest < bytes.length ? -part.length : part.length),
        part,
        marker(at > 0 ? -part.length : part.length),
      );
    }
    return parts;
  });
  return Buffer.concat(pieces);
}

export const FORM_TYPE = 'multipart/form-data; boundary=edge';

/** A string is a field, and bytes are a file. */
export function formBody(parts: Record<string, string | Buffer>) {
  const pieces = Object.entries(parts).flatMap(([name, value]) => {
    const file = typeof value === 'string' ? '' : '; filename="upload"\r\nContent-Type: application/octet-stream';
    return [`--edge\r\nContent-Disposition: form-data; name="${name}"${file}\r\n\r\n`, value, '\r\n'];
  });
  return Buffer.concat([...pieces, '--edge--\r\n'].map((piece) => Buffer.from(piece)));
}
