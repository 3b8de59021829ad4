using LapsePipeline.Store;
using LapsePipeline.Store.Loads;

namespace LapsePipeline.Reporting.Policies;

/// <summary>Some policies with their histories, up to a version of the book.</summary>
internal sealed record PolicyLookup(
    IReadOnlyList<PolicyHistory> Policies,
    IReadOnlyList<string> NotFound
)
{
    /// <summary>Call it inside a transaction.</summary>
    public static PolicyLookup Of(
        PolicyStore store,
        BookVersion book,
        PolicyIds ids,
        CancellationToken cancellation
    )
    {
        var revisions = new RevisionSearch(store, ids, cancellation)
            .Find()
            .FindAll(revision => revision.From <= book.Version);
        var origins = VersionOrigin.All(store).ToDictionary(origin => origin.Version);

        PolicyHistory HistoryOf(IGrouping<string, Revision> policy)
        {
            var oldestFirst = policy.OrderBy(revision => revision.From).ToList();
            var books = oldestFirst.ConvertAll(revision => store.Book(revision.From));
            var columns = new PolicyColumns(store, books);
            var standing = oldestFirst.Find(revision => revision.IsIn(book.Version));
            return new PolicyHistory(policy.Key, [.. Events(oldestFirst, columns, origins, book)])
            {
                Timeline = standing is null
                    ? []
                    : columns.Timeline(standing.Record, book.Calendar()),
            };
        }

        var policies = revisions
            .GroupBy(revision => revision.Key)
            .OrderBy(policy => policy.Key, StringComparer.Ordinal);
        var found = revisions.SelectMany(revision => revision.NamedBy);
        return new PolicyLookup([.. policies.Select(HistoryOf)], [.. ids.All.Except(found)]);
    }

    private static IEnumerable<PolicyEvent> Events(
        List<Revision> revisions,
        PolicyColumns columns,
        Dictionary<long, VersionOrigin> origins,
        BookVersion book
    )
    {
        foreach (var revision in revisions)
        {
            var replaces = revisions.Exists(earlier => earlier.Until == revision.From);
            var change = replaces ? PolicyChange.Changed : PolicyChange.Added;
            yield return Event(change, origins[revision.From], Values(revision, columns));

            var isReplaced = revisions.Exists(later => later.From == revision.Until);
            if (revision.Until <= book.Version && !isReplaced)
                yield return Event(PolicyChange.Removed, origins[revision.Until], values: null);
        }
    }

    // The first column is the id, which the history has already.
    private static OrderedDictionary<string, object?> Values(
        Revision revision,
        PolicyColumns columns
    )
    {
        var values = columns.Values(revision.Record, isSpell: false);
        var named = columns.All.Zip(values, (column, value) =>
            KeyValuePair.Create(column.Name, value)
        );
        return new OrderedDictionary<string, object?>(named.Skip(1));
    }

    private static PolicyEvent Event(
        PolicyChange change,
        VersionOrigin origin,
        OrderedDictionary<string, object?>? values
    ) =>
        new()
        {
            Change = change,
            LoadId = origin.LoadId,
            IsRevert = origin.IsRevert,
            File = origin.File,
            LoadedAt = origin.LoadedAt,
            Values = values,
        };
}
