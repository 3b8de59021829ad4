-- The book as a load or a revert has left it.
INSERT INTO versions (
    version, token, policies, has_ids, has_amounts, slots, as_at, latest_date,
    has_dates, has_spells, stray_dates, last_stray_date, extract_dates, first_as_at, has_entry_dates,
    has_reported_dates
)
VALUES (
    @Version, @Token, @Policies, @HasIds, @HasAmounts, @Slots, @AsAt, @LatestDate,
    @HasDates, @HasSpells, @StrayDates, @LastStrayDate, @ExtractDates, @FirstAsAt, @HasEntryDates,
    @HasReportedDates
);
