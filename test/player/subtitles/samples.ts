export const STYLED_SRT = `1
00:00:01,000 --> 00:00:02,500
Plain
two lines

2
00:00:03,000 --> 00:00:04,250
漢字 <b>bold</b> <i>é</i>

3
00:00:06,000 --> 00:00:38,000
<font color="#ffff00">long</font>
`;

export const STYLED_CAPTIONS = [
  [[{ text: 'Plain' }], [{ text: 'two lines' }]],
  [[{ text: '漢字 ' }, { text: 'bold', bold: true }, { text: ' ' }, { text: 'é', italic: true }]],
  [[{ text: 'long', color: 0xffff00 }]],
].map((lines) => [{ lines, isAtTop: false }]);

/** `/` between lines, and `|` between captions. */
export const plainText = (captions) =>
  captions.map(({ lines }) => lines.map((line) => line.map(({ text }) => text).join('')).join('/')).join('|');
