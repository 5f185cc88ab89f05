export { smallPowerAt, widePowerAt } from '../common/powers-of-ten';
export { appendMissing, chooseFloat, chooseInteger, outputAt, setOutput, wantsIntegers } from './output';
export { appendToken, readJsonList, readStream, scanToken } from './runs';
export { readRows, rowsRemaining, setDialect } from './table-rows';
