/** Reads a codec's header bit by bit. Running off the end throws a RangeError. */
export class BitReader {
  #at = 0;

  constructor(readonly data: Buffer) {}

  /** The contents of an H.264 or HEVC unit, without the bytes that keep it from looking like a start code. */
  static ofUnit(unit: Buffer): BitReader {
    return new BitReader(Buffer.from(unit.toString('latin1').replaceAll('\0\0\x03', '\0\0'), 'latin1'));
  }

  bits(count: number): number {
    let value = 0;
    for (const end = this.#at + count; this.#at < end; this.#at++) {
      value = 2 * value + ((this.data.readUInt8(this.#at >> 3) >> (7 - (this.#at & 7))) & 1);
    }
    return value;
  }

  flag(): boolean {
    return this.bits(1) === 1;
  }

  /** An exponential Golomb code. */
  golomb(): number {
    let zeros = 0;
    while (!this.flag()) zeros++;
    return 2 ** zeros - 1 + this.bits(zeros);
  }

  skipGolombs(count: number): void {
    for (let i = 0; i < count; i++) this.golomb();
  }
}
