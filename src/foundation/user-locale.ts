/** The language that the user reads, as a tag such as `zh-TW`. Undefined where the environment does not say. */
export function userLocale({ LC_ALL, LC_MESSAGES, LANG } = process.env): string | undefined {
  const name = [LC_ALL, LC_MESSAGES, LANG].find(Boolean) ?? '';
  return /^[a-z]{2,3}(_[A-Z]{2})?(?![a-z])/.exec(name)?.[0].replace('_', '-');
}

/** `de` for `ger`, `deu` and `de-AT` alike. Undefined for what is no language tag. */
export function languageOf(tag: string | undefined): string | undefined {
  try {
    return tag === undefined ? undefined : new Intl.Locale(tag.replace('_', '-')).language;
  } catch {
    return undefined;
  }
}
