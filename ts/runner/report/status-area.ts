/** Erases from the second column: tmux copies the screen to the scrollback when it is erased from its top left corner. */
const ERASE = '\r\x1b[2K\x1b[1C\x1b[J\r';
const WRAP_OFF = '\x1b[?7l';
const WRAP_ON = '\x1b[?7h';

/**
 * Lines below a terminal's output that are drawn again and again. Between frames the cursor rests, visible, on an empty
 * line above them. So erasing needs no count of rows that a resize could falsify, and a kill leaves no mode to restore.
 */
export class StatusArea {
  private isDrawn = false;
  private atLineStart = true;

  /** What to send to the terminal to add `text` to the output and show `lines` below it. They wait while a line is open. */
  frame(text: string, lines: string[]): string {
    const erase = this.isDrawn ? ERASE : '';
    if (text) this.atLineStart = text.endsWith('\n');
    this.isDrawn = this.atLineStart && lines.length > 0;
    const status = this.isDrawn ? `${WRAP_OFF}\n${lines.join('\n')}${WRAP_ON}\r\x1b[${lines.length}A` : '';
    return erase + text + status;
  }
}
