/** Keeps the beginning and the end of a text of any length. */
export class Excerpt {
  private head = '';
  private tail = '';
  private length = 0;
  private readonly half: number;

  /** The limit is in characters. */
  constructor(limit: number) {
    this.half = Math.ceil(limit / 2);
  }

  static of(text: string, limit: number): string {
    const excerpt = new Excerpt(limit);
    excerpt.add(text);
    return excerpt.toString();
  }

  add(text: string): void {
    const room = this.half - this.head.length;
    this.length += text.length;
    this.head += text.slice(0, room);
    this.tail += text.slice(room);
    if (this.tail.length > 2 * this.half) this.tail = this.tail.slice(-this.half);
  }

  toString(): string {
    if (this.length <= 2 * this.half) return this.head + this.tail;
    const head = this.head.replace(/[\ud800-\udbff]$/, '');
    const tail = this.tail.slice(-this.half).replace(/^[\udc00-\udfff]/, '');
    return `${head}\n… ${this.length - head.length - tail.length} characters left out …\n${tail}`;
  }
}
