using System.IO.Hashing;
using System.Runtime.InteropServices;
using LapsePipeline.Store;
using LapsePipeline.Store.Merging;

namespace LapsePipeline.Intake.Judging;

/// <summary>
/// Looks in the book for the policies that a file brings as new. They are there already if its ids
/// have lost their zeros, or have been numbered afresh.
/// </summary>
internal sealed class DuplicatePolicySearch
{
    private const int FewestRespelt = 3;
    private const int FewestRenumbered = 10;

    private readonly List<NewPolicy> _policies;
    private readonly HashSet<int> _inceptions;

    // By hash: how many stored policies have it.
    private readonly Dictionary<ulong, int> _inBook = [];

    private DuplicatePolicySearch(List<NewPolicy> policies)
    {
        _policies = policies;
        _inceptions =
        [
            .. policies.SelectMany(policy =>
                new[] { policy.Inception, MonthLater(policy.Inception) }
            ),
        ];
        foreach (var policy in policies)
        {
            _inBook[policy.Id] = 0;
            _inBook[policy.Life] = 0;
            _inBook[policy.OtherLife] = 0;
        }
    }

    /// <summary>Null unless the file's new policies are the book's under other ids.</summary>
    public static Objection? Objection(
        PolicyStore store,
        PendingLoad load,
        ChangeEvidence evidence,
        long newRows,
        CancellationToken cancellation
    )
    {
        // New business cannot be in the book, and is most of what is new, so the book is seldom
        // read.
        var bookEnd = load.BookEnd;
        var older = evidence
            .NewRecords.Select(NewPolicy.Of)
            .Where(policy => policy.Inception <= bookEnd)
            .ToList();
        if (load.Replaces || older.Count == 0)
            return null;

        var search = new DuplicatePolicySearch(older);
        store.Scan(load.Before, search.Compare, cancellation);
        return search.Respelt(newRows, evidence.NewRecords.Count) ?? search.Renumbered(newRows);
    }

    private static int MonthLater(int day) =>
        day < Days.Count - 62 ? Days.Anniversary(day, 1) : day;

    // Without case, punctuation or leading zeros: 00123, 123 and " 123" are one.
    private static ulong HashOfId(ReadOnlySpan<byte> id, int inception)
    {
        Span<byte> plain = stackalloc byte[byte.MaxValue];
        var length = 0;
        foreach (var character in id)
        {
            var isPunctuation =
                char.IsAscii((char)character) && !char.IsAsciiLetterOrDigit((char)character);
            var isLeadingZero =
                character == '0' && (length == 0 || !char.IsAsciiDigit((char)plain[length - 1]));
            if (isPunctuation || isLeadingZero)
                continue;

            plain[length] = char.IsAsciiLetterLower((char)character)
                ? (byte)(character - 'a' + 'A')
                : character;
            length++;
        }

        return Hash([inception], plain[..length]);
    }

    // The days are hashed first, since a small seed and a short text can cancel each other.
    private static ulong Hash(ReadOnlySpan<int> days, ReadOnlySpan<byte> text)
    {
        var seed = (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(days));
        return XxHash3.HashToUInt64(text, seed);
    }

    private void Compare(PolicyRecord stored)
    {
        var policy = stored.Read(out var columns);
        if (!_inceptions.Contains(policy.Inception))
            return;

        Mark(HashOfId(stored.Id, policy.Inception));
        Mark(Hash([policy.Inception, policy.Exit], columns));
    }

    private void Mark(ulong hash)
    {
        if (_inBook.TryGetValue(hash, out var policies))
            _inBook[hash] = policies + 1;
    }

    private Objection? Respelt(long newRows, int sampled)
    {
        var twins = _policies.FindAll(policy => _inBook[policy.Id] > 0);
        if (twins.Count == 0 || (twins.Count < FewestRespelt && 2 * twins.Count < sampled))
            return null;

        return new Objection(
            Guard.IdsChanged,
            $"brings {newRows:N0} new policies, and {newRows * twins.Count / sampled:N0} of them "
                + "are in "
                + "the book with the same inception, and an id that differs only in leading zeros, "
                + $"case or punctuation (line {twins.Min(twin => twin.Line)} is one).",
            "They would count twice: export the ids as text."
        );
    }

    // In a large book, or one whose dates have no day, any life has a twin by chance. The same life
    // a month later shows how often, and so do the lives that have several twins.
    private Objection? Renumbered(long newRows)
    {
        var twins = _policies.Count(policy => _inBook[policy.Life] > 0);
        var aMonthLater = _policies.Count(policy => _inBook[policy.OtherLife] > 0);
        var withSeveral = _policies.Count(policy => _inBook[policy.Life] > 1);
        var byChance = Math.Max(aMonthLater, withSeveral);
        if (twins < FewestRenumbered || 3 * (twins - byChance) < 2 * _policies.Count)
            return null;

        return new Objection(
            Guard.IdsChanged,
            $"brings {newRows:N0} new policies, and {(double)twins / _policies.Count:0%} of the "
                + "older "
                + "ones have the very dates and values of a policy in the book.",
            "They would count twice: export the ids as before, or use --replace."
        );
    }

    /// <param name="Id">A hash of its plain id and its inception.</param>
    /// <param name="Life">A hash of its dates and values.</param>
    /// <param name="OtherLife">The same, a month later.</param>
    private sealed record NewPolicy(uint Line, int Inception, ulong Id, ulong Life, ulong OtherLife)
    {
        public static NewPolicy Of(byte[] bytes)
        {
            var record = new PolicyRecord(bytes);
            var policy = record.Read(out var columns);
            var otherExit =
                policy.Status == PolicyStatus.InForce ? policy.Exit : MonthLater(policy.Exit);
            return new NewPolicy(
                record.Stamp,
                policy.Inception,
                HashOfId(record.Id, policy.Inception),
                Hash([policy.Inception, policy.Exit], columns),
                Hash([MonthLater(policy.Inception), otherExit], columns)
            );
        }
    }
}
