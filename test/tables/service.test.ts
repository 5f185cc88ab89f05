import { expect, it } from 'vitest';
import { useService } from '../helpers/service.js';

const service = useService();
const textOf = async (route: string, body: string) => (await service.send(route, body, 'text/csv')).bytes.toString();

it("format=table keeps a header's names as text, each on its own row", async () => {
  const body = '"=cmd()","a,b","say ""hi""","two\nlines","@x",-y\n1,2,3,4,5,6\n';
  expect((await textOf('stats/mean?dim=1&format=table', body)).split('\n')).toEqual([
    'column,result',
    `"'=cmd()",1`,
    '"a,b",2',
    '"say ""hi""",3',
    '"two lines",4',
    `"'@x",5`,
    `"'-y",6`,
    '',
  ]);
});

it('format=table puts a matrix under its names, and reads back the same', async () => {
  const once = await textOf('io/convert?format=table', 'site,rain fall,2020\nx,1.5,2\ny,3,4\n');
  expect(once).toBe('"rain fall",2020\n1.5,2\n3,4\n');
  expect(await textOf('io/convert?format=table', once)).toBe(once);
});

it.each(['precision=quad', 'dtype=float128'])('%s keeps digits that a double would lose', async (query) => {
  const body = 'a,b\n1.000000000000000000000000000001,12.5%\n1e-4000,?\n';
  expect(await textOf(`io/convert?format=csv&${query}`, body)).toBe(
    '1.000000000000000000000000000001,0.125\n1e-4000,NaN\n',
  );
  expect(await textOf(`io/convert?format=text&reply_fmt=es40.30e4&${query}`, '0.1')).toBe(
    '  1.000000000000000000000000000000E-0001\n',
  );
});
