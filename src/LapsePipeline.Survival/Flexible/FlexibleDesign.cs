using System.Runtime.CompilerServices;

namespace LapsePipeline.Survival;

/// <summary>
/// A cell's row is Σ trait × term, where the traits are its group's and the terms its step's. So a
/// step's cells are summed over the few traits first, and spread over the many columns once.
/// </summary>
internal sealed class FlexibleDesign(FlexibleDesign.Step[] steps) : IPenalisedDesign
{
    private readonly int _traits = steps[0].Terms.Length;

    public void Predict(double[] parameters, double[] predictors)
    {
        var perTrait = new double[_traits];
        var cell = 0;
        foreach (var step in steps)
        {
            for (var trait = 0; trait < _traits; trait++)
                perTrait[trait] = step.Terms[trait].Dot(parameters);
            foreach (var group in step.Groups)
                predictors[cell++] = group.Dot(perTrait);
        }
    }

    public void AddGradient(double[] scores, double[] gradient)
    {
        var byTrait = new double[_traits];
        var cell = 0;
        foreach (var step in steps)
        {
            Array.Clear(byTrait);
            foreach (var group in step.Groups)
                group.AddTo(byTrait, scores[cell++]);
            for (var trait = 0; trait < _traits; trait++)
                step.Terms[trait].AddTo(gradient, byTrait[trait]);
        }
    }

    public void AddInformation(double[] weights, BorderedMatrix information)
    {
        var byPair = new double[_traits * _traits];
        var cell = 0;
        foreach (var step in steps)
        {
            Array.Clear(byPair);
            foreach (var group in step.Groups)
                AddPairs(group, weights[cell++], byPair);
            Spread(byPair, step.Terms, information);
        }
    }

    // To the lower triangle.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPairs(DesignRow group, double weight, double[] byPair)
    {
        var (traits, values) = group;
        for (var i = 0; i < traits.Length; i++)
        {
            var row = byPair.AsSpan(traits[i] * _traits, _traits);
            var scaled = weight * values[i];
            for (var j = 0; j <= i; j++)
                row[traits[j]] += scaled * values[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(double[] byPair, DesignRow[] terms, BorderedMatrix information)
    {
        for (var i = 0; i < _traits; i++)
        {
            var row = byPair.AsSpan(i * _traits, _traits);
            information.AddOuter(terms[i], row[i]);
            for (var j = 0; j < i; j++)
            {
                if (row[j] != 0)
                    information.AddCross(terms[i], terms[j], row[j]);
            }
        }
    }

    /// <param name="Terms">For each trait, the columns that it multiplies in this step.</param>
    /// <param name="Groups">The traits of each of its cells, in the order of the cells.</param>
    internal sealed record Step(DesignRow[] Terms, DesignRow[] Groups);
}
