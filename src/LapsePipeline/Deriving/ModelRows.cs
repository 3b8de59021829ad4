using LapsePipeline.Deriving.Rows;
using LapsePipeline.Fitting;
using LapsePipeline.Grouping;
using LapsePipeline.Settings;
using LapsePipeline.Survival;

namespace LapsePipeline.Deriving;

/// <summary>The rows that follow from one fit.</summary>
internal static class ModelRows
{
    public static ModelRow Summary(SegmentFits segment, Fit fit)
    {
        var model = fit.Model;
        var quality = fit.Quality;
        return new ModelRow
        {
            Key = fit.Key,
            Status = model.Status,
            Reason = model.Reason,
            Policies = quality.Policies,
            Lapses = quality.Lapses,
            Parameters = quality.Parameters is { } parameters ? (int)Math.Round(parameters) : null,
            Iterations = model.Iterations,
            LogLikelihood = quality.LogLikelihood,
            Aic = quality.Aic,
            Bic = quality.Bic,
            Wald = quality.Goodness?.Wald,
            WaldDf = quality.Goodness?.WaldDegreesOfFreedom,
            Discrepancy = quality.Goodness?.Discrepancy,
            Deviance = quality.Deviance,
            DevianceDf = quality.DevianceDf,
            IsBest = segment.Selection.Best.Contains(fit),
            IsChosen = fit == segment.Chosen,
            EffectiveParameters = quality.Parameters,
            SelectionAic = segment.Selection.AicOf(fit),
        };
    }

    /// <summary>
    /// The curves give lifetimes, with its medians, and the tables of percentiles and indices.
    /// </summary>
    /// <param name="fit">One that was fitted.</param>
    public static IEnumerable<IResultRow> CoefficientsTestsAndCurves(SegmentFits segment, Fit fit)
    {
        IEnumerable<IResultRow> rows = fit.Model.Coefficients.Select(coefficient =>
            Row(fit.Key, coefficient)
        );
        if (segment.KeepsCurvesOf(fit))
            rows = rows.Concat(fit.Model.TestTerms().Select(test => Row(fit.Key, test)));
        return segment.KeepsGroupsOf(fit.Table)
            ? rows.Concat(OfCurves(segment, fit).SelectMany(ofCurve => ofCurve))
            : rows;
    }

    /// <summary>Whether all entry months have the same lifetimes.</summary>
    public static IEnumerable<TestRow> EntryMonthTests(SegmentFits segment)
    {
        var key = new ModelKey(segment.Segment.Label, "joint_histogram", "none");
        var tests = segment.Overall.Data.TestAgreement(FactorSettings.EntryMonth);
        return tests.Select(test => Row(key, test));
    }

    private static IEnumerable<IEnumerable<IResultRow>> OfCurves(SegmentFits segment, Fit fit)
    {
        // Beside other groups the baseline is no group of policies, so it has no life table.
        var baseline = new CurveRows(segment, fit, GroupedBook.Baseline, fit.Model.Baseline);
        var ofBaseline = fit.Plan.Factors.Length == 0 ? segment.Everyone.Observed : null;
        yield return baseline.All(fit.Quality.Policies, fit.Quality.Lapses, ofBaseline);

        foreach (var group in fit.Table.Groups)
        {
            var own = new CurveRows(segment, fit, group.Label, fit.Curve(group));
            if (!group.IsEveryone)
                yield return own.All(group.Counts.Policies, group.Counts.Lapses, group.Observed);
            if (segment.KeepsCurvesOf(fit))
                yield return group.Rows.Select(own.FittedRate);
        }
    }

    private static CoefficientRow Row(ModelKey key, Coefficient coefficient) =>
        new()
        {
            Key = key,
            Term = coefficient.Term,
            Level = coefficient.Level,
            Estimate = coefficient.Estimate,
            StdError = coefficient.StandardError,
            PValue = coefficient.PValue,
        };

    private static TestRow Row(ModelKey key, HypothesisTest test) =>
        new()
        {
            Key = key,
            Term = test.Term,
            Test = test.Kind,
            Statistic = test.Statistic,
            Df = test.DegreesOfFreedom,
            PValue = test.PValue,
        };
}
