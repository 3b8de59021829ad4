using System.Runtime.InteropServices;
using LapsePipeline.Grouping.Levels;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Drivers;

/// <summary>Each sampled policy's level of one factor, coded as a run would code it.</summary>
internal sealed class CodedColumn
{
    private readonly LevelCoder _coder;
    private readonly List<byte> _codes = [];

    public CodedColumn(SurveyedColumn column, FactorSettings factor)
    {
        _coder = new LevelCoder(factor, isSegment: false);
        Column = column;
        Policies = new int[_coder.CodesInOrder().Count + 1];
    }

    public SurveyedColumn Column { get; }

    /// <summary>How many have each code, or move to it.</summary>
    public int[] Policies { get; }

    public ReadOnlySpan<byte> Codes => CollectionsMarshal.AsSpan(_codes);

    /// <summary>Ask for it only once every policy has been added.</summary>
    public AdditiveTerm Term =>
        LazyInitializer.EnsureInitialized(ref field, () =>
            new AdditiveTerm(_codes.ToArray(), Policies.Length) { NeutralLevel = NeutralLevel }
        );

    /// <summary>The codes that some policy has, with missing last.</summary>
    public IEnumerable<int> CodesInUse =>
        _coder.CodesInOrder().Append(LevelCoder.MissingCode).Where(code => Policies[code] > 0);

    /// <summary>A coding that tells only whether the column is filled.</summary>
    public static CodedColumn ByPresence(SurveyedColumn column) =>
        new(column, new FactorSettings { Levels = [], Other = "(any value)" });

    // A dated value is missing before its history begins, which tells of the calendar and not of the policy.
    private int? NeutralLevel => _coder.Settings.CanChange() ? LevelCoder.MissingCode : null;

    public void Add(SampledRow row, int policies)
    {
        var code = _coder.Code(row.Values[Column.Position]);
        if (!row.IsContinued || code != _codes[^1])
            Policies[code] += policies;

        for (var policy = 0; policy < policies; policy++)
            _codes.Add((byte)code);
    }

    public int CodeOf(string value) => _coder.Code(value);

    public string Label(int code) => _coder.Label(code);

    /// <summary>The shortest settings that give these levels.</summary>
    public FactorSettings Factor()
    {
        var factor = _coder.Settings;
        if (Policies[LevelCoder.MissingCode] > 0)
            factor = factor with { Missing = MissingRule.OwnLevel };

        var hasEmptyPool = factor.Other is not null && Policies[^1] == 0;
        if (!hasEmptyPool)
            return factor;

        // Without its levels, a score would be cut into thirds.
        var open = factor with { Levels = null, Other = null };
        return ScoreThirds.Applies(open) ? factor with { Other = null } : open;
    }
}
