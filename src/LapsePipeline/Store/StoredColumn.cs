namespace LapsePipeline.Store;

/// <summary>A column of the extracts whose values are kept.</summary>
/// <param name="Slot">Its place among the columns of a <see cref="PolicyRecord"/>.</param>
/// <param name="Name">As the settings name it, without case or punctuation.</param>
/// <param name="Header">As the extract named it.</param>
internal sealed record StoredColumn(long Slot, string Name, string Header)
{
    /// <summary>
    /// The header is spelt better, unless it is another word: an age may come from birth_date.
    /// </summary>
    public string DisplayName() => ColumnNames.Key(Header) == Name ? Header : Name;
}
