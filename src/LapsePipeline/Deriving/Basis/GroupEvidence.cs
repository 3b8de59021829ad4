using LapsePipeline.Deriving.Actuarial;
using LapsePipeline.Grouping.Exposures;
using LapsePipeline.Settings;

namespace LapsePipeline.Deriving.Basis;

/// <summary>What a group's rates are set from, whichever method sets them.</summary>
/// <param name="yearsBack">In a back-test, how far before the run's cut-off it stands.</param>
internal sealed class GroupEvidence(
    ReportedGroup group,
    ModelRates model,
    Lazy<RecentExperience> recent,
    int yearsBack
)
{
    public ReportedGroup Group { get; } = group;

    public ModelYear[] ByModel { get; } = [.. model.Of(group)];

    /// <summary>In stretches of twelve months up to the run's cut-off, even in a back-test.</summary>
    public ExperienceGrid ByCalendar => field ??= recent.Value.Of(Group.Cells);

    /// <summary>
    /// The experience that a method rests on, for each year of <see cref="ByModel"/>.
    /// </summary>
    public Exposed[] SeenBy(BasisSettings method)
    {
        if (!method.ReweighsExperience())
            return Array.ConvertAll(ByModel, year => year.CompleteYears);

        var seen = ByCalendar.Weighted(stretch =>
            stretch < yearsBack ? 0 : method.WeightOf(stretch - yearsBack)
        );
        Array.Resize(ref seen, ByModel.Length);
        return seen;
    }
}
