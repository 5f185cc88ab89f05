import { posix } from 'node:path';
import { quote, unsupportedError } from '../../errors.js';
import { Damage, Unread } from '../binary/faults.js';
import type { ReadContext } from '../format.js';
import { toUtf8 } from '../text-encoding.js';
import { extract, listZip, type ZipMember } from '../zip.js';
import { dateStyles } from './dates.js';
import { SharedStrings } from './strings.js';
import { XmlTags } from './xml.js';

const MAX_PARTS = 20_000;
/** For a sheet or a relation, beside its text. */
const ITEM_HEAP_BYTES = 256;

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  /** Absent for a chart. */
  readonly part?: string;
}

interface Relation {
  readonly id?: string;
  readonly type: string;
  readonly part: string;
}

/** The parts of the archive, and what its sheets share. A part is inflated only when it is needed. */
export class Workbook {
  readonly sheets: Sheet[] = [];
  readonly from1904: boolean = false;
  /** Its writer did not compute the formulas, and asks whoever opens it to. */
  readonly isUncomputed: boolean = false;
  readonly dateStyles: readonly boolean[];
  private readonly members: Map<string, ZipMember>;
  private readonly relations: Relation[];
  private strings?: SharedStrings;

  constructor(
    bytes: Uint8Array,
    private readonly context: ReadContext,
  ) {
    const members = listZip(bytes, '.xlsx', MAX_PARTS);
    this.members = new Map(members.map((member) => [member.name.replaceAll('\\', '/').toLowerCase(), member]));
    const main = this.relationsOf('').find(({ type }) => type === 'officeDocument')?.part;
    if (main?.endsWith('.bin')) throw new Unread('the binary sheets of .xlsb');
    const xml = main === undefined ? undefined : this.open(main);
    if (!xml?.nextOf('workbook')) {
      throw unsupportedError('this is an office file, but not an Excel workbook; copy its table, and save it as CSV');
    }
    this.relations = this.relationsOf(main as string);
    const parts = new Map(this.relations.filter(({ type }) => type === 'worksheet').map(({ id, part }) => [id, part]));
    const isSet = (name: string): boolean => ['1', 'true'].includes(xml.attribute(name) ?? '');
    while (xml.nextIn('workbook')) {
      if (xml.begins('workbookPr')) this.from1904 ||= isSet('date1904');
      if (xml.begins('calcPr')) this.isUncomputed = isSet('fullCalcOnLoad');
      if (!xml.begins('sheet')) continue;
      const isHidden = (xml.attribute('state') ?? 'visible') !== 'visible';
      this.sheets.push({ name: this.kept(xml, 'name'), isHidden, part: parts.get(xml.attribute('id')) });
    }
    this.dateStyles = dateStyles(this.related('styles'));
  }

  open(part: string): XmlTags {
    const member = this.members.get(part.toLowerCase());
    if (!member) throw new Damage(`it lacks the part ${quote(part)}`);
    return new XmlTags(toUtf8(extract(member, this.context.inflater)));
  }

  sharedString(index: number): string {
    const spend = (bytes: number): void => this.context.inflater.claim(bytes, "a cell's text");
    this.strings ??= new SharedStrings(this.related('sharedStrings'), spend);
    return this.strings.get(index);
  }

  /** A part that a workbook need not have. */
  private related(wanted: string): XmlTags {
    const part = this.relations.find(({ type }) => type === wanted)?.part;
    return part && this.members.has(part.toLowerCase()) ? this.open(part) : new XmlTags(Buffer.alloc(0));
  }

  /** What a part refers to. Targets are only ever looked up among the archive's members. */
  private relationsOf(source: string): Relation[] {
    const folder = posix.dirname(source);
    const list = posix.join(folder, '_rels', `${posix.basename(source)}.rels`);
    const relations: Relation[] = [];
    if (!source && !this.members.has(list)) return relations;
    for (const xml = this.open(list); xml.nextOf('Relationship'); ) {
      const part = posix.resolve('/', folder, this.kept(xml, 'Target').replaceAll('\\', '/')).slice(1);
      relations.push({ id: this.kept(xml, 'Id'), type: posix.basename(this.kept(xml, 'Type')), part });
    }
    return relations;
  }

  private kept(xml: XmlTags, attribute: string): string {
    const text = xml.attribute(attribute) ?? '';
    this.context.heap.claim(ITEM_HEAP_BYTES + 4 * text.length, "the workbook's list of parts");
    return text;
  }
}
