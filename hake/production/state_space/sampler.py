"""Adaptive importance sampling, for any target with a few dozen parameters at most.

A mixture of Student's t is fitted to the weighted draws, round by round. It is then frozen and
drawn from afresh: keeping the draws that shaped it would thin the tails, with no sign of it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import lgamma
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from hake.core.arrays import Array, keep_freed_memory

# From points (parameters, draws): their log density, and whatever was drawn along with them.
Target = Callable[[Array, Generator], tuple[Array, Array]]

# Above this, the weights' tail is too heavy for their mean to settle (Vehtari et al. 2024).
PARETO_LIMIT = 0.7
_BATCH = 1200
# Of weighted draws, which bounds the memory.
_MOST = 400_000
_FREEDOM = 6
_WIDE_SHARE = 0.1


class Sample(NamedTuple):
    """Draws of equal weight, along the last axis, and the evidence on the weights behind them."""

    points: Array
    states: Array
    ess: float
    pareto_k: float
    trusted: bool


@dataclass(frozen=True)
class Mixture:
    """By component: its share, its centre, and the Cholesky factor of its scale."""

    shares: Array
    centres: Array
    factors: Array

    def draw(self, count: int, random: Generator) -> Array:
        size = self.centres.shape[1]
        noise = random.standard_normal((size, count))
        noise /= np.sqrt(random.chisquare(_FREEDOM, count) / _FREEDOM)
        parts = np.split(noise, random.multinomial(count, self.shares).cumsum()[:-1], axis=1)
        placed = zip(self.centres, self.factors, parts, strict=True)
        return np.hstack([centre[:, None] + factor @ part for centre, factor, part in placed])

    def densities(self, points: Array) -> Array:
        """(components, draws), each times its share."""
        size = len(points)
        whitened = np.linalg.inv(self.factors) @ (points - self.centres[..., None])
        distance = np.einsum("cpd,cpd->cd", whitened, whitened)
        volume = np.log(np.diagonal(self.factors, axis1=1, axis2=2)).sum(1)
        constant = lgamma((_FREEDOM + size) / 2) - size / 2 * np.log(_FREEDOM * np.pi)
        tails = (_FREEDOM + size) / 2 * np.log1p(distance / _FREEDOM)
        return np.exp((np.log(self.shares) + constant - volume)[:, None] - tails)


def sample(target: Target, start: Mixture, effective: int, random: Generator) -> Sample:
    """Twice `effective` draws, resampled from weighted ones that are worth at least that many."""
    keep_freed_memory()
    size = start.centres.shape[1]
    proposal, goal = start, 300 * max(1, size / 6)
    for effort in (1, 5):
        proposal = _adapted(target, proposal, goal * effort, random)
        batches: list[tuple[Array, Array, Array]] = []
        budget = min(3 * size * max(effective, 1000) * min(effort, 2), _MOST)
        while len(batches) * _BATCH < budget:
            points = proposal.draw(_BATCH, random)
            density, states = target(points, random)
            batches.append((points, states, density - np.log(proposal.densities(points).sum(0))))
            weights = _normalised(np.concatenate([batch[2] for batch in batches]))
            if trusted := _ess(weights) >= effective and pareto_k(weights) < PARETO_LIMIT:
                break
        if trusted:
            break
    points, states = (np.hstack([batch[part] for batch in batches]) for part in (0, 1))
    kept = random.permutation(_resampled(weights, 2 * effective, random))
    return Sample(points[:, kept], states[:, kept], _ess(weights), pareto_k(weights), trusted)


def _adapted(target: Target, proposal: Mixture, goal: float, random: Generator) -> Mixture:
    """Each round weighs the draws of all rounds against the sum of all their proposals."""
    size = proposal.centres.shape[1]
    proposals: list[Mixture] = []
    points, density, proposed = np.empty((size, 0)), np.empty(0), np.empty(0)
    for _ in range(8 + 2 * size):
        fresh = proposal.draw(_BATCH, random)
        earlier = sum((old.densities(fresh).sum(0) for old in proposals), np.zeros(_BATCH))
        proposals.append(proposal)
        points = np.hstack([points, fresh])
        density = np.append(density, target(fresh, random)[0])
        proposed = np.append(proposed, earlier) + proposal.densities(points).sum(0)
        weights = _normalised(density - np.log(proposed))
        ess, fewest = _ess(weights), 10 * size
        if np.isfinite(density).sum() < fewest:
            proposal = Mixture(proposal.shares, proposal.centres, 1.3 * proposal.factors)
            continue
        if ess < fewest:
            # A few draws hold all the weight. Move towards the best, without collapsing on them.
            logs = density - np.log(proposed)
            weights = _normalised(np.minimum(logs, np.partition(logs, -fewest)[-fewest]))
        proposal = _fitted(points, weights, int(np.clip(ess // (8 * size), 1, 6)))
        if ess >= goal:
            break
    return proposal


def _fitted(points: Array, weights: Array, components: int) -> Mixture:
    """Weighted EM, from slices along the longest axis, with one wide component as a safeguard."""
    used = weights > 1e-3 * weights.max()
    points, weights = points[:, used], weights[used] / weights[used].sum()
    centre = points @ weights
    overall = np.cov(points, aweights=weights, ddof=0) + 1e-8 * np.eye(len(points))
    order = np.argsort(np.linalg.eigh(overall)[1][:, -1] @ points)
    slices = np.empty(len(weights), int)
    slices[order] = np.minimum(weights[order].cumsum() * components, components - 1)
    owned = (slices == np.arange(components)[:, None]) + 1e-9
    # The overall scale counts as a few draws in each component, so that none can collapse.
    prior = 0.5 * len(points) / _ess(weights)
    for _ in range(1 if components == 1 else 5):
        held = owned * weights
        shares = held.sum(1)
        centres = held @ points.T / shares[:, None]
        apart = points - centres[..., None]
        scales = (apart * held[:, None]) @ apart.transpose(0, 2, 1) + prior * overall
        factors = np.linalg.cholesky(0.9 * scales / (shares + prior)[:, None, None])
        owned = Mixture(shares, centres, factors).densities(points) + 1e-300
        owned /= owned.sum(0)
    return Mixture(
        np.append((1 - _WIDE_SHARE) * shares / shares.sum(), _WIDE_SHARE),
        np.vstack([centres, centre]),
        np.concatenate([factors, [np.linalg.cholesky(2 * overall)]]),
    )


def _normalised(logs: Array) -> Array:
    """Weights that sum to one, or zeros if no draw is possible."""
    if not np.isfinite(top := logs.max()):
        return np.zeros(len(logs))
    weights = np.exp(logs - top)
    return weights / weights.sum()


def _ess(weights: Array) -> float:
    return float(1 / (weights @ weights)) if weights.any() else 0.0


def _resampled(weights: Array, count: int, random: Generator) -> Array:
    """Systematic resampling, which adds the least noise."""
    marks = (np.arange(count) + random.random()) / count
    return np.minimum(np.searchsorted(weights.cumsum(), marks), len(weights) - 1)


def pareto_k(weights: Array) -> float:
    """The shape of a generalised Pareto fit to the largest weights (Zhang and Stephens 2009)."""
    count = int(min(len(weights) / 5, 3 * np.sqrt(len(weights))))
    largest = np.sort(weights)[-count - 1 :]
    excess = largest[1:] - largest[0]
    if not (quartile := excess[count // 4]) > 1e-30 * excess[-1]:
        return np.inf
    grid = np.arange(1, 31 + int(np.sqrt(count)))
    rates = 1 / excess[-1] + (1 - np.sqrt(len(grid) / (grid - 0.5))) / (3 * quartile)
    shapes = np.log1p(-rates[:, None] * excess).mean(1)
    rate = rates @ _normalised(count * (np.log(-rates / shapes) - shapes - 1))
    # Vehtari et al. pull the estimate towards 0.5 with the weight of ten draws.
    return float((count * np.log1p(-rate * excess).mean() + 5) / (count + 10))
