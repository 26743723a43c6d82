// A newsletter of 60 KB: HTML with the tables and inline styles that mail programs
// need, and the same stories as text.

const FONT = "font-family:Helvetica,Arial,sans-serif";
const TEASER =
  "This week’s shelf has a walking guide to the coast, two novels in translation " +
  "and a cookbook from a café in Porto. Members pay €12 less until Sunday, and " +
  "every order leaves the shop on the day that it comes in.";

const STORIES = Array.from({ length: 56 }, (_, n) => ({
  title: `New on the shelf, part ${n + 1}`,
  link:
    `https://shop.a.test/stories/${n}?utm_source=newsletter&utm_medium=email`,
}));

const TEXT = STORIES
  .map(({ title, link }) => `${title}\n\n${TEASER}\n${link}\n\n`).join("");

const HTML = STORIES.map(({ title, link }, n) => `
<table role="presentation" width="100%" cellpadding="0" cellspacing="0">
  <tr>
    <td style="padding:24px 32px;${FONT}">
      <img src="https://shop.a.test/covers/${n}.jpg" width="536" alt="">
      <h2 style="margin:16px 0 8px;font-size:22px;color:#1a1a1a">${title}</h2>
      <p style="margin:0 0 16px;font-size:16px;line-height:24px">${TEASER}</p>
      <a href="${link}" style="color:#0b57d0">Read on →</a>
    </td>
  </tr>
</table>`).join("");

/** Only the first line differs from one reader to the next. */
export function newsletterFor(reader: number): { text: string; html: string } {
  return {
    text: `Dear reader ${reader},\n\n${TEXT}`,
    html: `<p>Dear reader ${reader},</p>${HTML}\n`,
  };
}
