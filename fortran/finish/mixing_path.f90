!> Solves a mixture by Eaves' routine on the shares, for when Newton's method alone does not converge.
!>
!> The map adds each column's payoff to its share and projects back onto the simplex. It is continuous, and
!> its fixed points are the solutions. On each finer grid, Newton's method tries to complete the job.
module olmed_mixing_path
   use olmed_kinds, only: dp, i8
   use olmed_mixture, only: mixture_t, blend
   use olmed_newton, only: newton_t, run_newton, start_newton
   use olmed_path, only: path_t, allocate_path, estimate_fixed_point, set_label, start_path, step_path
   use olmed_status, only: done, iterated, out_of_memory, paused, stalled
   use olmed_weight_map, only: weight_map_t, evaluate_map
   implicit none (type, external)
   private
   public :: mixing_path_t, start_mixing_path, run_mixing_path

   integer, parameter :: walking = 1, projecting = 2, polishing = 3
   integer(i8), parameter :: finest_grid = 2_i8**44

   type :: mixing_path_t
      type(path_t) :: path
      integer :: stage = walking
      integer :: level = 0  !! the finest that has been reached
      logical :: ended = .false.
   end type mixing_path_t

contains

   pure subroutine start_mixing_path(walk, mixture, status)
      type(mixing_path_t), intent(out) :: walk
      type(mixture_t), intent(in) :: mixture
      integer, intent(out) :: status
      integer :: stat

      call allocate_path(walk%path, mixture%count, stat)
      status = merge(done, out_of_memory, stat == 0)
      if (status == done) call start_path(walk%path, finest_grid)
   end subroutine start_mixing_path

   !> After `stalled`, the mixture holds the last estimate.
   pure subroutine run_mixing_path(walk, mixture, newton, map, allowance, budget, status)
      type(mixing_path_t), intent(inout) :: walk
      type(mixture_t), intent(inout) :: mixture
      type(newton_t), intent(inout) :: newton
      type(weight_map_t), intent(inout) :: map
      real(dp), intent(in) :: allowance(map%k)
      integer(i8), intent(inout) :: budget
      integer, intent(out) :: status
      real(dp) :: projected(mixture%count)

      do
         select case (walk%stage)
         case (walking)
            call walk_to_finer_grid(walk, mixture, map, budget, status)
            if (status /= done) return
            call estimate_fixed_point(walk%path, mixture%mix)
            walk%stage = projecting
         case (projecting)
            ! The estimate is interior. Its image shows which columns the solution uses.
            call respond(mixture, mixture%mix(:mixture%count), map, projected, status)
            if (status == done) call start_newton(newton, mixture, .true., status)
            if (status /= done) return
            newton%lemke%mix(:mixture%count) = projected
            walk%stage = polishing
         case default
            call run_newton(newton, mixture, map, allowance, budget, status)
            if (status /= stalled .or. walk%ended) return
            walk%stage = walking
         end select
      end do
   end subroutine run_mixing_path

   pure subroutine walk_to_finer_grid(walk, mixture, map, budget, status)
      type(mixing_path_t), intent(inout) :: walk
      type(mixture_t), intent(in) :: mixture
      type(weight_map_t), intent(inout) :: map
      integer(i8), intent(inout) :: budget
      integer, intent(out) :: status

      associate (path => walk%path, p => mixture%count)
         do while (path%simplex%level <= walk%level .and. .not. walk%ended)
            status = paused
            if (budget <= 0) return
            budget = budget - 4_i8*p*(p + map%k) - 200
            if (path%interior) then
               call respond(mixture, path%point, map, path%image, status)
               if (status /= done) return
            end if
            call set_label(path)
            call step_path(path, status)
            walk%ended = status /= iterated .or. path%iterations > min(200000 + 200_i8*p**3, 5000000_i8)
         end do
         walk%level = path%simplex%level
      end associate
      status = done
   end subroutine walk_to_finer_grid

   pure subroutine respond(mixture, mix, map, response, status)
      type(mixture_t), intent(in) :: mixture
      real(dp), intent(in) :: mix(mixture%count)
      type(weight_map_t), intent(inout) :: map
      real(dp), intent(inout) :: response(mixture%count)
      integer, intent(out) :: status
      real(dp) :: outcome(map%k), spread(map%k)
      integer :: j

      call blend(mixture%outcome, mix, outcome)
      call evaluate_map(map, outcome, .false., status)
      if (status /= done) return
      spread = 0
      do j = 1, mixture%count
         spread = max(spread, abs(mixture%drive(:, j) - mixture%drive(:, 1)))
         response(j) = dot_product(map%weights, mixture%drive(:, j) - mixture%drive(:, 1))
      end do
      response = mix + response/max(dot_product(abs(map%weights), spread), tiny(1.0_dp))
      call project_onto_simplex(response)
   end subroutine respond

   !> Michelot's method: lower all entries alike, and drop those that would turn negative, until none does.
   pure subroutine project_onto_simplex(point)
      real(dp), contiguous, intent(inout) :: point(:)
      real(dp) :: level
      integer :: kept, kept_before

      level = -huge(1.0_dp)
      kept_before = size(point) + 1
      do
         kept = count(point > level)
         if (kept >= kept_before .or. kept == 0) exit
         level = (sum(point, mask=point > level) - 1)/kept
         kept_before = kept
      end do
      point = max(point - level, 0.0_dp)
   end subroutine project_onto_simplex

end module olmed_mixing_path
