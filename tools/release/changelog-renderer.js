// A changelog entry is a version and what it gives. Dates, authors and commits are git's to keep.

export default class PlainChangelog {
  constructor({ changes, changelogEntryVersion }) {
    this.changes = changes;
    this.version = changelogEntryVersion;
  }

  async render() {
    const lines = this.changes.map(({ description }) => `- ${description.trim()}`);
    return [`## ${this.version}`, '', ...lines.reverse()].join('\n');
  }
}
