import { quote } from '../../errors.js';
import { blaming, unreadVariable } from '../binary/faults.js';
import type { NamedArrays, ReadContext, Variable } from '../format.js';
import { unpack, withAxesAside } from '../netcdf/conventions.js';
import { Hdf5File } from './file.js';

/** How netCDF-4 marks a dimension that has no values of its own. */
const BARE_DIMENSION = 'This is a netCDF dimension but not a netCDF variable';
/** It stands before the name of a variable that shares a dimension's name without being its axis. */
const NOT_AN_AXIS = '_nc4_non_coord_';

/** Opens an HDF5 or netCDF-4 file. */
export async function openHdf5(bytes: Uint8Array, context: ReadContext): Promise<NamedArrays> {
  const blame = blaming('HDF5 or netCDF-4', context.name);
  const file = await Hdf5File.load(bytes, context.inflater);
  const variables = new Map<string, Variable>();
  const axes = new Set<string>();
  const add = (path: string): void => {
    const kind = file.kindOf(path);
    const name = path.replace(NOT_AN_AXIS, '');
    if (kind === 'external link')
      variables.set(name, unreadVariable(`a link to another file in ${quote(path)}`, blame));
    if (kind !== 'dataset' && kind !== 'soft link') return;
    if (kind === 'dataset' && file.attribute(path, 'CLASS') === 'DIMENSION_SCALE') {
      if (`${file.attribute(path, 'NAME')}`.startsWith(BARE_DIMENSION)) return;
      axes.add(name);
    }
    variables.set(name, {
      auxiliary: kind === 'soft link' || !file.isNumeric(path),
      read: () => blame(() => unpack(name, file.read(path), (attribute) => file.attribute(path, attribute), context)),
    });
  };
  blame(() => file.open(() => file.names('/', true).forEach(add)));
  return { variables: withAxesAside(variables, axes) };
}
