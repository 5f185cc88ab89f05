import { allocateDirty } from '../../array/memory.js';
import { Damage } from '../binary/faults.js';
import { LONGEST_TEXT, type XmlTags } from './xml.js';

/** `<si/>` */
const LEAST_ITEM_BYTES = 5;

/** The runs of text in the open element `name`, without the phonetic guides beside them. */
export function richText(xml: XmlTags, name: string): string {
  const start = xml.at;
  let text = '';
  while (xml.nextIn(name)) {
    if (xml.at - start > LONGEST_TEXT) throw new Damage('the text of a cell is too long');
    if (xml.begins('t')) text += xml.text();
    else if (xml.begins('rPh')) while (xml.nextIn('rPh'));
  }
  // How a character that XML cannot hold is written.
  return text.replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** The texts that cells refer to by number. They stay in their XML, off the JavaScript heap. */
export class SharedStrings {
  private readonly places: Uint32Array;
  private readonly count: number = 0;

  /** `spend` is told the bytes that each use reads again. */
  constructor(
    private readonly xml: XmlTags,
    private readonly spend: (bytes: number) => void,
  ) {
    this.places = allocateDirty(Uint32Array, Math.ceil(xml.bytes.length / LEAST_ITEM_BYTES) + 1);
    while (xml.nextOf('si')) {
      this.places[this.count++] = xml.bytes.lastIndexOf(0x3c, xml.at - 1);
      while (xml.nextIn('si'));
    }
  }

  get(index: number): string {
    const { xml } = this;
    if (!(index < this.count)) throw new Damage(`a cell refers to text ${index + 1} of ${this.count}`);
    xml.at = this.places[index];
    xml.next();
    const text = richText(xml, 'si');
    this.spend(xml.at - this.places[index]);
    return text;
  }
}
