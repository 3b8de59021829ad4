namespace LapsePipeline.Survival;

/// <summary>
/// The matrix X of a penalised regression, with a row for each cell. It is never built: cells share
/// most of their rows, so each product is summed over the margins of their table.
/// </summary>
internal interface IPenalisedDesign
{
    /// <summary>Sets each cell's predictor to its row of Xθ.</summary>
    void Predict(double[] parameters, double[] predictors);

    /// <summary>Adds X′u, for each cell's score u.</summary>
    void AddGradient(double[] scores, double[] gradient);

    /// <summary>Adds X′WX, for each cell's weight on the diagonal of W.</summary>
    void AddInformation(double[] weights, BorderedMatrix information);
}
